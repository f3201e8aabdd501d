import { integerColumn, numberColumn, textColumn } from './columns.js';
import type { ColumnSpec, DerivedTable, FileTable, Layout } from './layout.js';

const documentId: ColumnSpec = { ...integerColumn('document_id'), nullable: false };
const termId: ColumnSpec = { ...integerColumn('term_id'), nullable: false };

const vectors: FileTable = {
  file: /^lyrl2004_vectors_.*\.dat$/,
  usualName: 'lyrl2004_vectors_*.dat',
  spaced: true,
  inParts: true,
  key: 'document_id',
  columns: [
    documentId,
    { name: 'terms', type: 'terms', label: 'vector', headers: [], nullable: true },
  ],
};

const termsOfVectors: DerivedTable = {
  needs: ['document_vectors'],
  sql: 'SELECT document_id, explode(terms) AS term_id FROM document_vectors',
};

const labels: FileTable = {
  file: /\.qrels$/,
  usualName: '*.qrels',
  spaced: true,
  inParts: true,
  columns: [
    { ...textColumn('category'), nullable: false },
    documentId,
    { ...integerColumn('relevance'), nullable: false },
  ],
};

const stems: FileTable = {
  file: /^stem\.termid\.idf\.map\.txt$/,
  usualName: 'stem.termid.idf.map.txt',
  spaced: true,
  key: 'term_id',
  columns: [{ ...textColumn('stem'), nullable: false }, termId, numberColumn('idf')],
};

const tables = {
  document_terms: [termsOfVectors],
  document_labels: [labels],
  stems: [stems],
  // A step on the way to `document_terms`.
  document_vectors: [vectors],
};

/** Labelled documents, as RCV1-v2 is published. */
export const documentsLayout: Layout = {
  mainTables: Object.keys(tables),
  tables,
  steps: ['document_vectors'],
};
