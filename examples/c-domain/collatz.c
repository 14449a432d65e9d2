/* Finds the number below a limit whose Collatz sequence is the longest. */
#include "hypercalls.h"

static char line[32] = "longest ";
static uint32_t sequence;

static uint32_t steps(uint32_t value) {
  uint32_t count = 0;
  for (; value != 1; count++) value = value % 2 ? 3 * value + 1 : value / 2;
  return count;
}

static void report(uint32_t value) {
  uint32_t length = sizeof "longest " - 1, unit = 1;
  while (value / unit >= 10) unit *= 10;
  for (; unit > 0; unit /= 10) line[length++] = '0' + value / unit % 10;
  hypercall(HYPERCALL_OUTPUT, (uint32_t)line, length, sequence++);
}

/* The kernel has set up the stack, and the scenario's args are the parameters. */
void _start(uint32_t limit) {
  uint32_t best = 1, most = 0;
  for (uint32_t start = 1; start < limit; start++) {
    uint32_t count = steps(start);
    if (count > most) best = start, most = count;
    if (start % 100 == 0) hypercall(HYPERCALL_YIELD, 0, 0, 0);
  }
  report(best);
  hypercall(HYPERCALL_EXIT, 0, 0, 0);
}
