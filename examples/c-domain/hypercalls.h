/* The hypercalls that this example needs. docs/hypercalls.md lists them all. */
#include <stdint.h>

enum { HYPERCALL_EXIT = 0, HYPERCALL_OUTPUT = 1, HYPERCALL_YIELD = 2 };

static inline int32_t hypercall(uint32_t number, uint32_t first, uint32_t second, uint32_t third) {
  register uint32_t a0 __asm__("a0") = first;
  register uint32_t a1 __asm__("a1") = second;
  register uint32_t a2 __asm__("a2") = third;
  register uint32_t a7 __asm__("a7") = number;
  __asm__ volatile("ecall" : "+r"(a0), "+r"(a1) : "r"(a2), "r"(a7) : "memory");
  return (int32_t)a0;
}
