import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { ALGORITHM_NAMES } from '../../../models/algorithms/index.js';
import { files, MOVIE } from '../../support/cinema.js';
import { scratch } from '../../support/scratch.js';
import { train } from '../../support/trained.js';
import { usher, usherRun, usherServe } from '../../support/usher.js';
import { PHONE, visit } from './browser.js';
import { jsonLines, shelf, shelfFiles } from '../../support/shelf.js';
import { clientOf } from '../../support/client.js';

const MARKUP = '<img src=x onerror=alert(1)><b>bold</b>';
const POLL = { timeout: 20_000 };

const data = scratch({
  ...files,
  'movies.csv': files['movies.csv']
    .replace('Picture 2 ', `${MARKUP} `)
    .replace('Picture 3 ', '=1+1 '),
  'genome-tags.csv': files['genome-tags.csv'].replace('mood 3\n', `${MARKUP}\n`),
  'tags.csv': `userId,movieId,tag\n1,1,${MARKUP}\n2,2,slow\n`,
});
const store = await train(data, { tune: true, reports: true });
const { url } = await usherServe(['--model', store]);

async function ask(path: string, body?: object) {
  const response = await fetch(url + path, body && { method: 'POST', body: JSON.stringify(body) });
  return response.json();
}
const titles = ({ items }: { items: { movieId: number; title: string | null }[] }) =>
  items.map(({ movieId, title }) => title?.replace(/ \(\d+\)$/, '') ?? `Film ${movieId}`);
const userNames = ({ users }: { users: { userId: number }[] }) =>
  users.map(({ userId }) => `User ${userId}`);

describe('for you', () => {
  it('follows what is rated by keyboard alone, with reasons, and remembers it', async () => {
    const { page, links, settled } = await visit(url);
    expect(await links('Recommendations')).toEqual(titles(await ask('/recommend', {})));

    const search = page.getByRole('searchbox');
    for (
      let stops = 0;
      stops < 12 && !(await search.evaluate((box) => box.matches(':focus')));
      stops++
    ) {
      await page.keyboard.press('Tab');
    }
    await page.keyboard.type('picture 41');
    await expect.poll(async () => (await links('Films found'))[0], POLL).toBe('Picture 41');
    for (const key of ['Tab', 'Tab', 'ArrowLeft', 'Enter']) await page.keyboard.press(key);

    const expected = titles(await ask('/recommend', { ratings: [{ movieId: 41, rating: 4 }] }));
    await expect.poll(() => links('Recommendations'), POLL).toEqual(expected);
    expect(await page.locator('.reasons').first().innerText()).toContain(
      'Because you rated Picture 41',
    );

    await page.reload();
    await settled();
    expect(await links('Your films')).toEqual(['Picture 41']);
    await page.getByRole('button', { name: 'Clear' }).click();
    await page.getByText('These are simply the most popular').waitFor();
  });

  it('follows likes, watches and dismissals at once, in rows that share no film', async () => {
    const { page, links } = await visit(url);
    const events: object[] = [];
    for (const [name, type] of [
      ['Like', 'like'],
      ['Watched', 'watch'],
      ['Not for me', 'dismiss'],
    ]) {
      const [{ movieId }] = (await ask('/recommend', { events })).items;
      events.push({ movieId, type });
      await page
        .getByRole('list', { name: 'Recommendations' })
        .getByRole('button', { name, exact: true })
        .first()
        .click();
      const expected = titles(await ask('/recommend', { events }));
      await expect.poll(() => links('Recommendations'), POLL).toEqual(expected);
    }
    expect(await page.locator('.reasons').first().innerText()).toMatch(
      /Because you (liked|watched)/,
    );
    const shelves = await page.locator('.shelf .film > a').allTextContents();
    const all = [...shelves, ...(await links('Recommendations')), ...(await links('Your films'))];
    expect(new Set(all).size).toBe(3 * 6 + 10 + 3);

    await page.getByText('Adjust the list').click();
    await page.getByRole('slider', { name: 'Variety' }).press('End');
    const varied = titles(await ask('/recommend', { events, diversity: 1 }));
    await expect.poll(() => links('Recommendations'), POLL).toEqual(varied);
  });

  it('takes a dropped export, and keeps nothing of it', async () => {
    const { page, links, settled } = await visit(url);
    const text = `Name,Year,Rating\nPicture 41,1991,4\n${MARKUP} 2,1999,5\n`;
    const dataTransfer = await page.evaluateHandle((content) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], 'ratings.csv'));
      return transfer;
    }, text);
    await page.dispatchEvent('main', 'drop', { dataTransfer });
    const expected = titles(await ask('/recommend', { ratings: [{ movieId: 41, rating: 4 }] }));
    await expect.poll(() => links('Recommendations'), POLL).toEqual(expected);
    await page.getByText('1 not matched').click();
    expect(await page.getByRole('list', { name: 'Not matched' }).innerText()).toContain(MARKUP);
    await page.reload();
    await settled();
    expect(await links('Recommendations')).toEqual(titles(await ask('/recommend', {})));
  });

  it('says when nothing matches', async () => {
    const { page } = await visit(url);
    await page.getByRole('searchbox').fill('zzz?&#');
    expect(await page.getByText('No film matches').innerText()).toBe('No film matches.');
  });
});

it("compares the algorithms for a user, and names one who isn't there", async () => {
  const { page, links, errors } = await visit(`${url}/#/users`);
  await page.waitForURL(/#\/users\/\d+/);
  const show = async (id: string) => {
    await page.getByLabel('User id').fill(id);
    await page.keyboard.press('Enter');
  };
  await show('7');
  for (const algorithm of ALGORITHM_NAMES) {
    const minRatings = ['als', 'baseline'].includes(algorithm) ? 10 : 0;
    const expected = titles(await ask('/recommend', { userId: 7, algorithm, minRatings }));
    await expect.poll(() => links(algorithm), POLL).toEqual(expected);
  }
  const { distinctiveTags } = await ask('/users/7');
  const taste = page.getByRole('list', { name: 'Taste' }).locator('li > span:first-child');
  expect(await taste.allTextContents()).toEqual(
    distinctiveTags.slice(0, 6).map(({ tag }: { tag: string }) => tag),
  );
  await show('no/body');
  expect(await page.getByRole('alert').innerText()).toContain('there is no user "no/body"');
  expect(errors.splice(0)).toEqual([expect.stringContaining('404')]);
});

describe("a film's page", () => {
  it('is found by its people and its plot, and shows them as text', async () => {
    const films = shelf.with(8, { ...shelf[8], description: `An astronaut. ${MARKUP}` });
    const files = { ...shelfFiles, 'movies.jsonl': jsonLines(films) };
    const service = await usherServe(['--model', await train(files, { textModel: 'none' })]);
    const { page, links } = await visit(`${service.url}/#/films`);
    await page.getByRole('searchbox').fill('zanria astronaut');
    await expect.poll(() => links('Films found'), POLL).toEqual(['Far Beacon', 'BOLT·9']);
    await page.getByRole('link', { name: 'Far Beacon' }).click();
    const about = await page.locator('.about').innerText();
    for (const text of [MARKUP, 'Wynne Zanria', 'Noam Ismont']) expect(about).toContain(text);
  });

  it('has its rating, similar films and audience, and keeps markup as text', async () => {
    const { page, links, settled } = await visit(`${url}/#/films`);
    await page.getByRole('searchbox').fill(MARKUP);
    // The films that have it as a tag follow.
    await expect.poll(async () => (await links('Films found'))[0], POLL).toBe(MARKUP);
    await page.getByRole('link', { name: MARKUP }).click();
    await page.getByRole('heading', { name: MARKUP }).waitFor();
    await settled();

    expect(await page.locator('.figure strong').innerText()).toBe(
      (await ask('/movies/2')).avgRating.toFixed(2),
    );
    expect(await page.getByRole('list', { name: 'Tags' }).innerText()).toContain(MARKUP);
    expect(await page.locator('main img, main b').count()).toBe(0);
    expect(await links('Top users')).toEqual(
      userNames(await ask('/top-users', { movieId: 2, excludeRated: true })),
    );
    expect(
      await page
        .getByRole('img', { name: /Histogram/ })
        .locator('rect')
        .count(),
    ).toBe(40);
    await page.getByRole('button', { name: 'Tags' }).click();
    await expect
      .poll(() => links('Similar films'), POLL)
      .toEqual(titles(await ask('/movies/2/similar?by=tags')));
  });

  it.each([
    [MOVIE.withoutVector, 'cannot be matched to people'],
    [MOVIE.unrated, 'Nobody has rated it'],
    [MOVIE.unlisted, `Film ${MOVIE.unlisted}`],
  ])('explains the odd film %d', async (movieId, text) => {
    const { page } = await visit(`${url}/#/films/${movieId}`);
    expect(await page.getByRole('main').innerText()).toContain(text);
  });
});

it('finds the audience of a film that is described with sliders', async () => {
  const { page, links } = await visit(`${url}/#/pitch/1`);
  const removals = page.getByRole('button', { name: /^Remove/ });
  for (let left = await removals.count(); left > 0; left--) await removals.first().click();
  await page.getByText('at least one tag').waitFor();
  for (const tag of ['Mood 1', 'mood 2', 'gloom']) {
    await page.getByLabel('Another tag').fill(tag);
    await page.getByRole('button', { name: 'Add' }).click();
  }
  expect(await page.getByRole('alert').innerText()).toContain('no tag “gloom”');
  await page.getByRole('slider', { name: 'mood 2' }).press('End');
  const expected = userNames(await ask('/top-users', { tags: { 'mood 1': 0.8, 'mood 2': 1 } }));
  await expect.poll(() => links('Top users'), POLL).toEqual(expected);
});

it('adds, labels, hides and deletes a film, and erases a user', async () => {
  // A copy, since a store keeps its erasures.
  const copy = scratch();
  cpSync(store, copy, { recursive: true });
  const writable = await usherServe(['--model', copy, '--ratings-log', join(scratch(), 'log.db')]);
  const get = (path: string) => fetch(writable.url + path);
  const { page, errors } = await visit(`${writable.url}/#/pitch/1`);
  page.on('dialog', (dialog) => void dialog.accept());
  await page.getByLabel('Its id').fill('new/1');
  await page.getByLabel('Title').fill(`${MARKUP} (2027)`);
  await page.getByRole('button', { name: 'Save the film' }).click();
  await page.getByRole('heading', { name: MARKUP }).waitFor();
  await page.getByLabel('A label', { exact: true }).fill(MARKUP);
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: `Remove the label ${MARKUP}` }).waitFor();
  await page.getByRole('button', { name: 'Hide' }).click();
  await page.getByText('It is hidden').waitFor();
  expect(await page.locator('main img, main b').count()).toBe(0);
  expect(await (await get('/movies/new%2F1')).json()).toMatchObject({
    year: 2027,
    labels: [MARKUP],
    available: false,
  });
  await page.getByRole('button', { name: 'Delete' }).click();
  await page.waitForURL(/#\/films$/);
  expect((await get('/movies/new%2F1')).status).toBe(404);

  await page.goto(`${writable.url}/#/users/7`);
  await page.getByRole('button', { name: 'Erase' }).click();
  expect(await page.getByRole('alert').innerText()).toContain('there is no user');
  expect(errors.splice(0)).toEqual([
    expect.stringContaining('Delete'),
    expect.stringContaining('Erase'),
    expect.stringContaining('404'),
  ]);
});

describe('reports', () => {
  it('shows each as a table, and the main ones as plots', async () => {
    const { page, settled } = await visit(`${url}/#/reports`);
    const plotted: string[] = [];
    for (const { name, description, total } of (await ask('/reports')).reports) {
      await page.locator(`nav a[href="#/reports/${name}"]`).click();
      await page.getByRole('heading', { name: description }).waitFor();
      await settled();
      expect(await page.locator('tbody tr').count(), name).toBe(Math.min(total, 25));
      if ((await page.locator('.chart :is(circle, rect)').count()) > 1) plotted.push(name);
      expect(await page.locator('main img, main b').count()).toBe(0);
    }
    expect(plotted).toEqual(
      expect.arrayContaining(['movie-skyline', 'relevance-correlation', 'movies-rated-per-year']),
    );
  });

  it("turns pages, and downloads the command's CSV", async () => {
    const { page } = await visit(`${url}/#/reports/movie-averages`);
    await page.getByRole('button', { name: 'Next' }).click();
    await expect.poll(() => page.locator('tbody td').first().innerText(), POLL).toBe('26');

    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Download CSV' }).click(),
    ]);
    const rows = (csv: string) =>
      parse(csv, { cast: (cell) => (/^[\d.]+$/.test(cell) ? Number(cell).toFixed(9) : cell) });
    const { stdout } = await usher(['report', 'movie-averages', '--data', data, '--format', 'csv']);
    expect(stdout).toContain("'=1+1");
    expect(rows(readFileSync(await download.path(), 'utf8'))).toEqual(rows(stdout));
  });
});

it("shows the model's counts and quality", async () => {
  const { counts, quality } = await ask('/model');
  const text = await (await visit(`${url}/#/model`)).page.getByRole('main').innerText();
  for (const figure of [counts.ratings.toLocaleString('en'), quality.ndcg.toFixed(3)])
    expect(text).toContain(figure);
});

it('describes every route', async () => {
  const { page } = await visit(`${url}/#/api`);
  expect(await page.locator('summary code').allInnerTexts()).toEqual(
    Object.entries<object>((await ask('/openapi.json')).paths).flatMap(([path, methods]) =>
      Object.keys(methods).map(() => path),
    ),
  );
  await page.locator('summary').first().press('Enter');
  expect(await page.locator('details[open]').innerText()).toMatch(
    /\bn\s+integer from 1 to 1000, by default 10/,
  );
});

it.each(['', 'users/7', 'films/2', 'pitch', 'reports/movie-averages', 'model', 'api'])(
  'fits #/%s on a phone',
  async (view) => {
    const { page } = await visit(`${url}/#/${view}`, PHONE);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(
      PHONE.viewport.width,
    );
  },
);

it('starts and ends an experiment, and says in words what it and the take-up show', async () => {
  const own = await usherServe([
    '--model',
    await train(files),
    '--ratings-log',
    join(scratch(), 'log.db'),
  ]);
  const client = clientOf(own.url);
  const { page, errors, settled } = await visit(`${own.url}/#/insights`);
  await page.getByText('No event has named a list').waitFor();
  await page.getByLabel('Name', { exact: true }).fill(MARKUP);
  await page.getByLabel('Algorithm of the control').selectOption('popular');
  await page.getByRole('button', { name: 'Start' }).click();
  await page.getByText('variant has too few users').waitFor();
  for (let userId = 1; userId <= 100; userId++) {
    const { items, experiment, recommendationId } = await client.post('/recommend', {
      userId,
      placement: 'tv',
    });
    const watched = items.slice(0, (experiment.arm === 'variant' ? 6 : 0) + (userId % 2));
    await client.post('/events', {
      events: watched.map(({ movieId }: { movieId: number }) => ({
        userId,
        movieId,
        type: 'watch',
        recommendationId,
      })),
    });
  }
  await page.reload();
  await settled();
  const card = page.getByRole('region', { name: `Experiment ${MARKUP}` });
  expect(await card.innerText()).toContain('variant is better than control.');
  expect(await page.getByText('The lists led to').innerText()).toContain(
    'Most came from tv, which had 100%',
  );
  expect(await page.locator('.chart > svg').count()).toBe(2);
  page.once('dialog', (dialog) => void dialog.accept());
  await card.getByRole('button', { name: 'End' }).click();
  await card.getByText('until').waitFor();
  expect(errors.splice(0)).toEqual([expect.stringContaining('for good?')]);
});

it('asks for the API key, and again after a wrong one', async () => {
  const locked = await usherServe(['--model', store], { USHER_API_KEY: 'open sesame' });
  const { page, errors } = await visit(locked.url);
  await page.getByLabel('API key').fill('wrong');
  await page.keyboard.press('Enter');
  await page.getByText('refused that key').waitFor();
  expect(errors.splice(0)).toEqual([expect.stringContaining('401')]);
  await page.getByLabel('API key').fill('open sesame');
  await page.keyboard.press('Enter');
  await page.getByRole('list', { name: 'Recommendations' }).waitFor();
});

it('waits for a first model, and then shows a lone file of views', async () => {
  const out = scratch();
  const waiting = await usherServe(['--model', out, '--wait-for-model']);
  const { page, errors, links } = await visit(waiting.url);
  expect(await page.getByRole('alert').innerText()).toContain('still loading');
  expect(errors.splice(0)).toEqual([expect.stringContaining('503')]);

  await train({ 'views.csv': 'user,item\nann,a/b\nann,c\nbob,a/b\n' }, { out });
  await waiting.printed('stdout', /ready/);
  await page.getByRole('button', { name: 'Try again' }).click();
  await expect.poll(() => links('Recommendations'), POLL).toEqual(['Film a/b', 'Film c']);
  for (const [view, text] of [
    ['films/a%2Fb', 'It has no tags'],
    ['users', 'Type the id of a user'],
    ['users/bob', 'Nobody.'],
    ['pitch', 'This model has no tags'],
    ['reports', 'trained without reports'],
  ]) {
    await page.goto(`${waiting.url}/#/${view}`);
    await page.getByText(text).waitFor();
  }

  await waiting.stop();
  await page.getByRole('link', { name: 'Films' }).click();
  expect(await page.getByRole('alert').innerText()).toContain('does not answer');
  expect(errors.splice(0)).toEqual([expect.stringContaining('ERR_CONNECTION_REFUSED')]);
});

describe('under usher run', () => {
  it('shows the trainings, starts one, follows the model, and exports a person', async () => {
    const service = await usherRun(['--algorithms=popular']);
    const { page } = await visit(`${service.url}/#/model`);
    await page.getByText('Published version 1').waitFor();
    const events = [{ userId: 'ann', movieId: 1, type: 'like' }];
    await fetch(`${service.url}/events`, { method: 'POST', body: JSON.stringify({ events }) });
    await page.getByRole('button', { name: 'Train now' }).click();
    await page.getByText('Published version 2').waitFor();
    await page.getByText('Version 2, trained from the ratings log').waitFor();

    await page.goto(`${service.url}/#/users/ann`);
    const saved = page.waitForEvent('download');
    await page.getByRole('button', { name: 'Export' }).click();
    expect(JSON.parse(readFileSync(await (await saved).path(), 'utf8')).log).toMatchObject(events);
  });
});
