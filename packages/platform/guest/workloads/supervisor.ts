// A privileged domain that creates a server, such as a driver domain, and creates it anew whenever it ends.

import { awaitDomain, createDomain, GAVE_UP, must, program } from '../lib/index';
import { orDefault } from './parts/arguments';

const DEFAULT_RESTARTS = 8;

function main(server: u32, restarts: u32): i32 {
  for (let lives = orDefault(restarts, DEFAULT_RESTARTS) + 1; lives > 0; lives--)
    awaitDomain(must(createDomain(server)));
  return GAVE_UP;
}

program.register(main);
