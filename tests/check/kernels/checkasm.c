/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "checkasm.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define MAX_BUFFERS 32
#define ARENA_SIZE (1 << 20)
#define MARGIN 128
#define CANARY 0xA5
#define MAX_REPORTS 20

static struct {
  uint8_t *arena;
  uint8_t *margin;
} buffers[MAX_BUFFERS];

static unsigned n_buffers, n_passed, n_failed;
static uint32_t random_state = 1;
static const char *level_name;

uint32_t
checkasm_random (void)
{
  random_state ^= random_state << 13;
  random_state ^= random_state >> 17;
  random_state ^= random_state << 5;
  return random_state;
}

void
checkasm_fill (void *data, size_t size, CheckasmFill fill)
{
  static const uint16_t extremes[] = { 0, 1, 0x7FFF, 0x8000, 0xFFFE, 0xFFFF,
    0x00FF, 0xFF00 };

  for (size_t i = 0; i < size; i += 2) {
    uint16_t word = fill == CHECKASM_ONES ? 0xFFFF : 0;

    if (fill == CHECKASM_RANDOM)
      word = checkasm_random () >> 8;
    else if (fill == CHECKASM_EXTREMES)
      word = extremes[checkasm_random () % 8];
    memcpy ((uint8_t *) data + i, &word, size - i < 2 ? 1 : 2);
  }
}

static uint8_t *
map_guarded_arena (void)
{
  size_t page = sysconf (_SC_PAGESIZE);
  uint8_t *base = mmap (NULL, ARENA_SIZE + 2 * page, PROT_NONE,
      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

  if (base == MAP_FAILED ||
      mprotect (base + page, ARENA_SIZE, PROT_READ | PROT_WRITE) != 0)
    abort ();
  return base + page;
}

void *
checkasm_alloc (size_t size, bool at_start)
{
  uint8_t *data;

  if (n_buffers == MAX_BUFFERS || size > ARENA_SIZE - MARGIN)
    abort ();
  if (!buffers[n_buffers].arena)
    buffers[n_buffers].arena = map_guarded_arena ();
  data = buffers[n_buffers].arena + (at_start ? 0 : ARENA_SIZE - size);
  buffers[n_buffers].margin = at_start ? data + size : data - MARGIN;
  memset (buffers[n_buffers++].margin, CANARY, MARGIN);
  return memset (data, CANARY, size);
}

void
checkasm_release (void)
{
  for (; n_buffers > 0; n_buffers--) {
    const uint8_t *margin = buffers[n_buffers - 1].margin;

    if (margin[0] != CANARY || memcmp (margin, margin + 1, MARGIN - 1) != 0)
      checkasm_expect (false, "a write beside buffer %u", n_buffers - 1);
  }
}

void
checkasm_expect (bool ok, const char *format, ...)
{
  va_list args;

  if (ok) {
    n_passed++;
  } else if (n_failed++ < MAX_REPORTS) {
    printf ("FAILED at level %s: ", level_name);
    va_start (args, format);
    vprintf (format, args);
    va_end (args);
    printf ("\n");
  }
}

int
main (void)
{
  const char *seed = getenv ("CHECKASM_SEED");
  GstRawKernels reference, tested;

  if (seed)
    random_state = strtoul (seed, NULL, 0) * 2 + 1;
  gst_raw_kernels_init (&reference, gst_raw_cpu_detect (GST_RAW_CPU_C));
  for (GstRawCpuLevel level = GST_RAW_CPU_ORC; level < GST_RAW_CPU_N_LEVELS;
       level++) {
    GstRawCpuFlags flags = gst_raw_cpu_detect (level);

#ifdef CHECKASM_EMULATED_LEVEL
    flags = level == CHECKASM_EMULATED_LEVEL ? GST_RAW_CPU_FLAG (level) : 0;
#endif
    if (!(flags & GST_RAW_CPU_FLAG (level)))
      continue;
    level_name = gst_raw_cpu_level_name (level);
    gst_raw_kernels_init (&tested, flags);
    checkasm_check (&reference, &tested);
    printf ("%s: checked\n", level_name);
  }
  printf ("checkasm: %u passed, %u failed\n", n_passed, n_failed);
  if (n_failed > 0)
    return EXIT_FAILURE;
  return n_passed > 0 ? EXIT_SUCCESS : 77; /* a skip: only C runs here */
}
