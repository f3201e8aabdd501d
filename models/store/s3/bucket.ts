import { createReadStream, createWriteStream } from 'node:fs';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import * as s3 from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { InputError } from '../../../common/input-error.js';
import { StoreUnavailableError } from '../blob-store.js';

const PART_BYTES = 32 * 2 ** 20;
/** Errors that waiting will not mend. */
const MISCONFIGURED =
  /^(NoSuchBucket|InvalidBucketName|AccessDenied|InvalidAccessKeyId|SignatureDoesNotMatch|CredentialsProviderError)$/;

export interface StoredText {
  readonly text: string;
  readonly tag: string;
}

/** The objects under one prefix of a bucket. Its errors name the store and the cause. */
export class Bucket {
  private constructor(
    private readonly client: s3.S3Client,
    private readonly uri: string,
    private readonly name: string,
    private readonly prefix: string,
  ) {}

  static async open(uri: string): Promise<Bucket> {
    const [name, ...path] = uri.slice('s3://'.length).split('/');
    if (!name) throw new InputError(`${uri} names no bucket. Write s3://BUCKET/PREFIX.`);
    const settings: s3.S3ClientConfig = {
      // Servers other than Amazon's seldom have a host name for each bucket.
      forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL),
      followRegionRedirects: true,
      requestHandler: { connectionTimeout: 3000, socketTimeout: 15_000 },
    };
    const region = await new s3.S3Client(settings).config
      .region()
      .catch(() => process.env.AWS_DEFAULT_REGION || 'us-east-1');
    return new Bucket(
      new s3.S3Client({ ...settings, region }),
      uri,
      name,
      path.map((part) => `${part}/`).join(''),
    );
  }

  /** Every key under a folder, from that folder on. */
  keysUnder(folder: string): Promise<string[]> {
    return this.trying(async () => {
      const Prefix = `${this.prefix}${folder}/`;
      const keys: string[] = [];
      for await (const { Contents = [] } of s3.paginateListObjectsV2(
        { client: this.client },
        { Bucket: this.name, Prefix },
      ))
        keys.push(...Contents.map(({ Key = '' }) => Key.slice(Prefix.length)));
      return keys;
    });
  }

  read(key: string): Promise<{ bytes: Uint8Array; tag: string } | undefined> {
    return this.trying(async () => {
      try {
        const { Body, ETag = '' } = await this.client.send(
          new s3.GetObjectCommand(this.placeOf(key)),
        );
        return { bytes: (await Body?.transformToByteArray()) ?? new Uint8Array(), tag: ETag };
      } catch (error) {
        if ((error as Error).name !== 'NoSuchKey') throw error;
        return undefined;
      }
    });
  }

  async readText(key: string): Promise<StoredText | undefined> {
    const found = await this.read(key);
    return found && { text: Buffer.from(found.bytes).toString(), tag: found.tag };
  }

  async writeText(key: string, Body: string): Promise<void> {
    await this.trying(() =>
      this.client.send(new s3.PutObjectCommand({ ...this.placeOf(key), Body })),
    );
  }

  /** Writes only if the object is still as it was read, or still missing. Undefined if it is not. */
  async swapText(
    key: string,
    before: StoredText | undefined,
    text: string,
  ): Promise<StoredText | undefined> {
    const condition = before ? { IfMatch: before.tag } : { IfNoneMatch: '*' };
    const tag = await this.trying(async () => {
      try {
        return (
          await this.client.send(
            new s3.PutObjectCommand({ ...this.placeOf(key), ...condition, Body: text }),
          )
        ).ETag;
      } catch (error) {
        if (![409, 412].includes((error as s3.S3ServiceException).$metadata?.httpStatusCode ?? 0))
          throw error;
        return undefined;
      }
    });
    if (tag !== undefined) return { text, tag };
    // The SDK sends a write again if its answer is lost, and it then fails against its own first try.
    const now = await this.readText(key);
    return now?.text === text ? now : undefined;
  }

  async upload(path: string, key: string): Promise<void> {
    await this.trying(() =>
      new Upload({
        client: this.client,
        params: { ...this.placeOf(key), Body: createReadStream(path) },
        partSize: PART_BYTES,
        queueSize: 2,
      }).done(),
    );
  }

  download(key: string, path: string): Promise<void> {
    return this.trying(async () => {
      const { Body } = await this.client.send(new s3.GetObjectCommand(this.placeOf(key)));
      await pipeline(Body as Readable, createWriteStream(path));
    });
  }

  async remove(key: string): Promise<void> {
    await this.trying(() => this.client.send(new s3.DeleteObjectCommand(this.placeOf(key))));
  }

  private placeOf(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.name, Key: this.prefix + key };
  }

  private async trying<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      const { name, code, message } = error as NodeJS.ErrnoException;
      // This machine's disk is at fault, and to ask again soon would not help.
      if (/^E(NOSPC|DQUOT|ROFS)$/.test(code ?? ''))
        throw new Error(`Cannot cache the model: ${message}`, { cause: error });
      const reason = message || code || name;
      const cause = new StoreUnavailableError(
        `The model store ${this.uri} is unavailable: ${reason}`,
      );
      throw MISCONFIGURED.test(name)
        ? new InputError(`Cannot use ${this.uri}: ${name}: ${reason}`, { cause })
        : cause;
    }
  }
}
