import type { VNode } from 'preact';
import type { RecommendQuery } from '../../../../models/queries/recommend.js';

export type Rules = Pick<
  RecommendQuery,
  'nearHistory' | 'includeSeen' | 'diversity' | 'boost' | 'excludeGenres' | 'labels'
>;

const BOOST = 5;

interface Props {
  readonly rules: Rules;
  readonly genres: readonly string[];
  readonly onChange: (rules: Rules) => void;
}

export function ListRules({ rules, genres, onChange }: Props): VNode {
  const set = (some: Rules): void => onChange({ ...rules, ...some });
  const genreChoice = (
    label: string,
    chosen: string | undefined,
    rulesFor: (genres: string[]) => Rules,
  ): VNode => (
    <label>
      {label}{' '}
      <select
        value={chosen ?? ''}
        onChange={({ currentTarget: { value } }) => set(rulesFor(value ? [value] : []))}
      >
        <option value="">–</option>
        {[...new Set([...genres, chosen ?? []].flat())].map((genre) => (
          <option key={genre} value={genre}>
            {genre}
          </option>
        ))}
      </select>
    </label>
  );
  return (
    <details class="rules">
      <summary>Adjust the list</summary>
      <div>
        <label>
          Variety{' '}
          <input
            type="range"
            min={0}
            max={1}
            step={0.1}
            value={rules.diversity ?? 0}
            onInput={({ currentTarget }) => set({ diversity: currentTarget.valueAsNumber })}
          />
        </label>
        {genreChoice('More', rules.boost?.[0]?.genres?.[0], (some) => ({
          boost: [{ genres: some, factor: BOOST }],
        }))}
        {genreChoice('No', rules.excludeGenres?.[0], (excludeGenres) => ({ excludeGenres }))}
        <label>
          Label{' '}
          <input
            size={10}
            maxLength={200}
            value={rules.labels?.[0] ?? ''}
            onInput={({ currentTarget: { value } }) => set({ labels: value ? [value] : [] })}
          />
        </label>
        <label>
          <input
            type="checkbox"
            checked={rules.includeSeen ?? false}
            onChange={() => set({ includeSeen: !rules.includeSeen })}
          />{' '}
          Films I have seen too
        </label>
      </div>
    </details>
  );
}
