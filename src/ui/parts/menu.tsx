import * as Dropdown from '@radix-ui/react-dropdown-menu';
import type { ComponentProps, ReactNode } from 'react';
import { Glyph } from './glyph.tsx';
import { Link } from './link.tsx';

interface MenuProps extends ComponentProps<'button'> {
  /** The content of the button. */
  trigger: ReactNode;
  align?: 'start' | 'end';
}

export function Menu({ trigger, align = 'end', children, ...button }: MenuProps): ReactNode {
  // A modal menu would lock the page's scrolling, with a style element that a strict policy refuses.
  return (
    <Dropdown.Root modal={false}>
      <Dropdown.Trigger {...button}>{trigger}</Dropdown.Trigger>
      <Dropdown.Content className="by-menu" align={align} sideOffset={8} collisionPadding={8} loop>
        {children}
      </Dropdown.Content>
    </Dropdown.Root>
  );
}

interface MenuItemProps {
  href?: string;
  isCurrent?: boolean;
  onSelect?: (event: Event) => void;
  children: ReactNode;
}

export function MenuItem({ href, isCurrent, onSelect, children }: MenuItemProps): ReactNode {
  return (
    <Dropdown.Item className="by-menu-item" onSelect={onSelect} asChild>
      {href ? (
        <Link href={href} aria-current={isCurrent ? 'page' : undefined}>
          {children}
        </Link>
      ) : (
        <div>{children}</div>
      )}
    </Dropdown.Item>
  );
}

interface MenuChoicesProps<Value> {
  value: Value;
  options: { value: Value; label: ReactNode; lang?: string }[];
  onChange(value: Value): void;
}

export function MenuChoices<Value extends string>({ value, options, onChange }: MenuChoicesProps<Value>): ReactNode {
  return (
    <Dropdown.RadioGroup value={value} onValueChange={(chosen) => onChange(chosen as Value)}>
      {options.map((option) => (
        <Dropdown.RadioItem key={option.value} className="by-menu-item" value={option.value} lang={option.lang}>
          {option.label}
          <Dropdown.ItemIndicator className="by-menu-check">
            <Glyph name="check" />
          </Dropdown.ItemIndicator>
        </Dropdown.RadioItem>
      ))}
    </Dropdown.RadioGroup>
  );
}

export function MenuSeparator(): ReactNode {
  return <Dropdown.Separator className="by-menu-separator" />;
}
