import { writeFileSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { BlobStore } from '../../models/store/blob-store.js';
import { FolderBlobs } from '../../models/store/folder-blobs.js';

/** What a model store needs of any storage. `open` also gives the folder that the blobs lie in. */
export function blobContract(name: string, open: () => { blobs: BlobStore; folder: string }) {
  describe(`the blob contract: ${name}`, () => {
    it('commits a draft whole, lists it and removes it', async () => {
      const { blobs } = open();
      await blobs.create();
      expect([await blobs.list('versions'), await blobs.readText('absent')]).toEqual([
        [],
        undefined,
      ]);
      await blobs.withDraft(async (draft) => {
        writeFileSync(join(draft, 'file'), 'content');
        await blobs.withLock(() => blobs.commit(draft, 'versions/one'));
      });
      expect(await blobs.list('versions')).toEqual(['one']);
      expect(await blobs.readText('versions/one/file')).toBe('content');
      await blobs.remove('versions/one');
      expect([await blobs.list('versions'), await blobs.list('staging')]).toEqual([[], []]);
    });

    it('keeps two writers apart, and gives a committed draft back', async () => {
      const writers = [open(), open()].map(({ blobs }) => blobs);
      const write = async (blobs: BlobStore, at: number) => {
        await blobs.create();
        await blobs.withDraft(async (draft) => {
          writeFileSync(join(draft, `of-${at}`), '');
          await blobs.withLock(() => blobs.commit(draft, `versions/${at}`));
        });
        return blobs.withLocalCopy(`versions/${at}`, (folder) => readdir(folder));
      };
      expect(await Promise.all(writers.map(write))).toEqual([['of-0'], ['of-1']]);
    });

    it('never shows a reader a part of a replaced text, or none', async () => {
      const { blobs, folder } = open();
      const texts = ['first\n', 'the second\n'];
      await blobs.create();
      await blobs.replaceText('current', texts[0]);
      const [reader, seen] = [new FolderBlobs(folder), new Set()];
      let isWriting = true;
      const write = async () => {
        for (let turn = 1; turn < 20; turn++) await blobs.replaceText('current', texts[turn % 2]);
      };
      const writing = write().finally(() => (isWriting = false));
      while (isWriting) seen.add(await reader.readText('current'));
      await writing;
      expect(seen).toEqual(new Set(texts));
    });
  });
}
