import type { ComponentChildren, VNode } from 'preact';
import type { MatchedUser } from '../../../../models/queries/audience.js';
import { linkTo } from '../route.js';

interface Bar {
  readonly name: ComponentChildren;
  readonly value: number;
}

/** Named values, each with a bar that is a share of the largest. */
export function Bars({
  label,
  bars,
  digits = 2,
  unit = '',
}: {
  label: string;
  bars: readonly Bar[];
  digits?: number;
  unit?: string;
}): VNode {
  const largest = Math.max(...bars.map(({ value }) => value), Number.MIN_VALUE);
  return (
    <ul class="bars" aria-label={label}>
      {bars.map(({ name, value }, at) => (
        <li key={at}>
          <span>{name}</span>
          <span class="track">
            <span style={{ width: `${(100 * Math.max(value, 0)) / largest}%` }} />
          </span>
          <span class="number">{value.toFixed(digits) + unit}</span>
        </li>
      ))}
    </ul>
  );
}

export function UserBars({
  label,
  users,
}: {
  label: string;
  users: readonly MatchedUser[];
}): VNode {
  const bars = users.map(({ userId, similarity }) => ({
    name: <a href={linkTo('users', userId)}>User {userId}</a>,
    value: similarity,
  }));
  return <Bars label={label} bars={bars} digits={3} />;
}
