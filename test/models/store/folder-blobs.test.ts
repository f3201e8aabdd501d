import { FolderBlobs } from '../../../models/store/folder-blobs.js';
import { blobContract } from '../../support/blob-contract.js';
import { scratch } from '../../support/scratch.js';

blobContract('a folder', () => {
  const folder = scratch();
  return { blobs: new FolderBlobs(folder), folder };
});
