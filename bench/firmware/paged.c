/* Four harts in supervisor mode. Each has its own address space of 4 KiB pages, in which it hashes, sorts and chases
   pointers through 256 KiB. */
#include "board.h"

enum { HARTS = 4, ROUNDS = 600, PAGES = 64, WORDS = PAGES * 1024, RUN = 48, WINDOW = 0x40000000, RAM_PAGE = 0x80000 };
enum { VALID = 1, LEAF = 0xcf, SUPERVISOR = 1 << 11 };

static struct {
  u32 root[1024], image[1024], window[1024], frames[WORDS];
} __attribute__((aligned(4096))) spaces[HARTS];
static volatile u32 results[HARTS], done;

static u32 entry(const void *page, u32 flags) { return (u32)page >> 2 | flags; }

__attribute__((noinline)) static u32 scatter(u32 *words, u32 state) {
  for (int i = 0; i < 16384; i++) words[next_random(&state) % WORDS] += state;
  return state;
}

__attribute__((noinline)) static void sort(u32 *words) {
  for (int i = 1; i < RUN; i++) {
    u32 value = words[i];
    int at = i;
    for (; at > 0 && words[at - 1] > value; at--) words[at] = words[at - 1];
    words[at] = value;
  }
}

__attribute__((noinline)) static u32 chase(const u32 *words, u32 h) {
  for (int i = 0; i < 16384; i++) h = (h ^ words[h % WORDS]) * 16777619u + 1;
  return h;
}

static void work(u32 hart) {
  u32 *words = (u32 *)WINDOW, h = 2 * hart + 1;
  for (int round = 0; round < ROUNDS; round++) {
    h = scatter(words, h | 1);
    for (int run = 0; run < 64; run++) sort(words + next_random(&h) % (WORDS - RUN));
    h = chase(words, h);
  }
  results[hart] = h;
  __atomic_fetch_add(&done, 1, __ATOMIC_RELEASE);
  /* Whoever is last reports, so no hart spins. */
  u32 all = HARTS;
  if (__atomic_compare_exchange_n(&done, &all, 0, 0, __ATOMIC_ACQUIRE, __ATOMIC_RELAXED)) {
    for (int each = 0; each < HARTS; each++) report("paged", results[each]);
    finish(0);
  }
  for (;;) __asm__ volatile("wfi");
}

int main(u32 hart) {
  typeof(&spaces[0]) space = &spaces[hart];
  for (int page = 0; page < 1024; page++) space->image[page] = (RAM_PAGE + page) << 10 | LEAF;
  for (int page = 0; page < PAGES; page++) space->window[page] = entry(&space->frames[page * 37 % PAGES * 1024], LEAF);
  space->root[RAM_PAGE >> 10] = entry(space->image, VALID);
  space->root[WINDOW >> 22] = entry(space->window, VALID);
  /* The finisher and the UART. */
  space->root[0] = LEAF;
  space->root[0x10000000 >> 22] = entry((void *)0x10000000, LEAF);
  CSR_WRITE(pmpaddr0, -1);
  CSR_WRITE(pmpcfg0, 0x1f);
  CSR_WRITE(satp, 1u << 31 | (u32)space->root >> 12);
  CSR_WRITE(mstatus, SUPERVISOR);
  CSR_WRITE(mepc, work);
  register u32 a0 __asm__("a0") = hart;
  __asm__ volatile("sfence.vma; mret" ::"r"(a0) : "memory");
  return 1;
}
