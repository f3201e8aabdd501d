import { Gauge, type Registry } from 'prom-client';
import { failuresInARow, hasNews, type Situation } from './triggers.js';

const GAUGES = {
  running: '1 while a training runs, on any replica',
  failures: 'How many of the latest trainings have failed in a row',
  seconds: 'How long the latest published training took',
  up_to_date: '1 if nothing has come in since the model was trained',
};

/** They follow the store's records, so every replica gives the same. They stay 0 in a service that does not train. */
export class TrainingMetrics {
  private readonly gauges: Map<string, Gauge>;

  constructor(registry: Registry) {
    const registers = [registry];
    this.gauges = new Map(
      Object.entries(GAUGES).map(([name, help]) => [
        name,
        new Gauge({ name: `usher_training_${name}`, help, aggregator: 'max', registers }),
      ]),
    );
  }

  show(situation: Situation): void {
    const { records } = situation;
    const { startedAt, endedAt } = records.find(({ state }) => state === 'published') ?? {};
    const values: Record<keyof typeof GAUGES, number> = {
      running: Number(records.some(({ state }) => state === 'running')),
      failures: failuresInARow(situation),
      seconds: startedAt && endedAt ? (Date.parse(endedAt) - Date.parse(startedAt)) / 1000 : 0,
      up_to_date: Number(!hasNews(situation)),
    };
    for (const [name, value] of Object.entries(values)) this.gauges.get(name)?.set(value);
  }
}
