import { memo, type ReactNode, useLayoutEffect, useRef, useState } from 'react';
import { Button } from '../../parts/button.tsx';
import { SearchBox } from '../../parts/fields.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { StreamBadge } from '../../parts/stream-badge.tsx';
import { useQueryText } from '../../parts/use-query-text.ts';
import { useFormat, useText } from '../../text/use-text.ts';
import { type ShownLine, useLogLines } from './use-log-lines.ts';

/** How far above the end a reader has to scroll before the lines hold still. */
const SCROLL_SLACK_PX = 48;
/** A scroll may still be gliding when Follow is pressed, and must not undo it. */
const GLIDE_MS = 700;

/** @param source Empty for all. */
export function LogView({ source }: { source: string }): ReactNode {
  const { logs: text, hosts } = useText();
  const [isFollowing, setFollowing] = useState(true);
  const [filter, setFilter] = useQueryText('filter');
  const { lines, host, state } = useLogLines(source, !isFollowing);
  const box = useRef<HTMLDivElement>(null);
  const endTop = useRef(0);
  const pressedAt = useRef(0);

  function showEnd(): void {
    if (!isFollowing || !box.current) return;
    box.current.scrollTop = box.current.scrollHeight;
    endTop.current = box.current.scrollTop;
  }
  useLayoutEffect(showEnd);

  function stopIfScrolledUp({ scrollTop, scrollHeight, clientHeight }: HTMLElement): void {
    // Both, since a change of the window's size moves one or the other.
    if (Math.min(endTop.current, scrollHeight - clientHeight) - scrollTop <= SCROLL_SLACK_PX) return;
    if (Date.now() - pressedAt.current < GLIDE_MS) showEnd();
    else setFollowing(false);
  }

  function toggleFollowing(): void {
    pressedAt.current = Date.now();
    setFollowing(!isFollowing);
  }

  const wanted = filter.toLowerCase();
  const shown = lines?.filter((line) => line.text.toLowerCase().includes(wanted));
  return (
    <div className="card">
      <div className="toolbar">
        <SearchBox label={text.filter} value={filter} onChange={({ target }) => setFilter(target.value)} />
        <StreamBadge state={state} />
        <Button icon="follow" aria-pressed={isFollowing} onClick={toggleFollowing}>
          {text.follow}
        </Button>
      </div>
      {host && <p className="notice">{hosts.logsOf(host)}</p>}
      <div
        ref={box}
        className="log"
        role="log"
        aria-label={text.title}
        aria-live="off"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard scrolls it
        tabIndex={0}
        onScroll={({ currentTarget }) => stopIfScrolledUp(currentTarget)}
      >
        <Loaded data={{ value: shown }}>
          {(all) => all.map((line) => <Line key={line.id} line={line} hasSource={!source} />)}
        </Loaded>
        {shown?.length === 0 && <Empty title={filter ? text.noMatch : text.none} />}
      </div>
    </div>
  );
}

const Line = memo(function Line({ line, hasSource }: { line: ShownLine; hasSource: boolean }): ReactNode {
  const { clock, dateTime } = useFormat();
  return (
    <div className={`log-line ${line.kind}`}>
      <time dateTime={line.time} title={dateTime(line.time)}>
        {clock(line.time)}
      </time>
      {hasSource && <span className="log-source">{line.source}</span>}
      <span className="log-text">{line.text}</span>
    </div>
  );
});
