import { z } from 'zod';
import type { Pause } from '../../../common/map-in-turns.js';
import { reportPage } from '../../../models/reports/stored-report.js';
import { LIMITS } from '../limits.js';
import { route } from '../route.js';
import { queryNumber } from '../schemas/common.js';

const paging = z.strictObject({
  limit: queryNumber(0, LIMITS.pageItems).default(100),
  offset: queryNumber(0).default(0),
});

export const reportRoutes = [
  route({
    method: 'get',
    path: '/reports',
    name: 'listReports',
    summary: 'The reports that training stored with this model',
    input: paging,
    output: z.object({
      madeIn: z
        .string()
        .describe(
          'The version whose training made them. An incremental training keeps the earlier ones.',
        ),
      reports: z.array(
        z.object({
          name: z.string(),
          description: z.string(),
          columns: z.array(z.string()),
          total: z.int().describe('Its number of rows'),
        }),
      ),
    }),
    handle: ({ offset, limit }, { model }) => ({
      madeIn: String(model.manifest.settings.reportsMeasuredIn ?? model.manifest.version),
      reports: model.reports
        .slice(offset, offset + limit)
        .map(({ name, description, columns, total }) => ({ name, description, columns, total })),
    }),
  }),
  route({
    method: 'get',
    path: '/reports/:name',
    name: 'getReport',
    summary: 'A page of a stored report, which changes only with a training',
    input: paging.extend({
      q: z
        .string()
        .max(LIMITS.queryLength)
        .optional()
        .describe('Only rows with this text in a cell, in any letter case'),
      sort: z.string().optional().describe('The column to sort by'),
      order: z.enum(['asc', 'desc']).default('asc'),
    }),
    output: z.object({ total: z.int(), rows: z.array(z.record(z.string(), z.unknown())) }),
    refusals: [404],
    handle(query, { model, request, heavy }) {
      const page = (pause?: Pause): ReturnType<typeof reportPage> =>
        reportPage(model.reports, String(request.params.name), query, pause);
      return query.q || query.sort ? heavy(page) : page();
    },
  }),
];
