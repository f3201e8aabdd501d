import { isS3Place } from '../../common/s3-place.js';
import type { BlobStore } from './blob-store.js';
import { FolderBlobs } from './folder-blobs.js';
import { S3Blobs } from './s3/s3-blobs.js';

/** `place` is a folder, or `s3://BUCKET/PREFIX`. A writer has work to lose, so it waits out a bucket's failures. */
export function openBlobs(place: string, { isWriter = false } = {}): BlobStore {
  return isS3Place(place) ? new S3Blobs(place, isWriter) : new FolderBlobs(place);
}
