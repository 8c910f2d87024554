import type { ReactNode } from 'react';
import css from '../styles/layout.css?inline';
import { Styles } from './styles.tsx';

export function LayoutStyles(): ReactNode {
  return <Styles name="layout" css={css} />;
}
