import Papa from 'papaparse';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { FORMULA_START } from '../../../../models/reports/formula-start.js';
import { type ReportEntry, wholeReport } from '../api.js';
import { saveFile } from '../save-file.js';

export function CsvDownload({ report }: { report: ReportEntry }): VNode {
  const [state, setState] = useState<'ready' | 'busy' | Error>('ready');
  const start = (): void => {
    if (state === 'busy') return;
    setState('busy');
    download(report).then(() => setState('ready'), setState);
  };
  return (
    <div>
      <button aria-disabled={state === 'busy'} onClick={start}>
        {state === 'busy' ? 'Fetching…' : 'Download CSV'}
      </button>
      {state instanceof Error && (
        <p class="notice failure" role="alert">
          {state.message}
        </p>
      )}
    </div>
  );
}

/** As `usher report` writes it: a list is JSON, and no text can run as a formula. */
async function download({ name, columns }: ReportEntry): Promise<void> {
  const data = (await wholeReport(name)).map((row) =>
    columns.map((column) =>
      Array.isArray(row[column]) ? JSON.stringify(row[column]) : row[column],
    ),
  );
  const csv = Papa.unparse(
    { fields: [...columns], data },
    { escapeFormulae: FORMULA_START, newline: '\n' },
  );
  saveFile(`${name}.csv`, `${csv}\n`, 'text/csv');
}
