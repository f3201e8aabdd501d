#!/usr/bin/env node
import { runUsher } from './run.js';

const { stdout, stderr } = process;

// A reader such as `head` may close the pipe early.
stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit(0);
});

const code = await runUsher(process.argv.slice(2), { stdout, stderr, print: console.log });
if (code !== 0) process.exit(code);
