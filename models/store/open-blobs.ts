import { isS3Place } from '../../common/s3-place.js';
import type { BlobStore } from './blob-store.js';
import { FolderBlobs } from './folder-blobs.js';
import { S3Blobs } from './s3/s3-blobs.js';

/** `place` is a folder, or `s3://BUCKET/PREFIX`. */
export function openBlobs(place: string): BlobStore {
  return isS3Place(place) ? new S3Blobs(place) : new FolderBlobs(place);
}
