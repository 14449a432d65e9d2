// A driver domain for the virtio disk and network card that the scenario gives it.

import { runDriverDomain } from '../drivers/index';
import { program } from '../lib/index';

program.register(runDriverDomain);
