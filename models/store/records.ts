import { Packr } from 'msgpackr';

// Plain MessagePack that any language reads, with maps sized to fit: by default they stop at 65,535.
const packr = new Packr({ useRecords: false, variableMapSize: true });

export function packRecord(record: unknown): Buffer {
  // msgpackr writes into a buffer that it uses again.
  return Buffer.from(packr.pack(record));
}

export function unpackRecord(bytes: Uint8Array): unknown {
  return packr.unpack(bytes);
}
