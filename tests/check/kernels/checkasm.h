/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Holds every level of a kernel to its C version. Plain libc, not gst-check,
 * so that the same tests cross-compile and run under QEMU. */

#pragma once

#include <gst/rawsensor/kernels/kernels.h>
#include <stddef.h>
#include <stdint.h>

#define CHECKASM_MAX_WIDTH 130

typedef enum {
  CHECKASM_RANDOM,
  CHECKASM_ZEROS,
  CHECKASM_ONES,
  CHECKASM_EXTREMES, /* 16-bit words at and next to the ends of the range */
  CHECKASM_N_FILLS
} CheckasmFill;

/* Each test program defines this. It is called once for each level above C
 * that the machine has. */
void checkasm_check (const GstRawKernels *reference,
    const GstRawKernels *tested);

/* Seeded; CHECKASM_SEED chooses another sequence. */
uint32_t checkasm_random (void);

void checkasm_fill (void *data, size_t size, CheckasmFill fill);

/* `size` bytes that end at an inaccessible page, or with `at_start` begin
 * after one, so that a stray access faults. Where they end at the page, their
 * alignment varies with the size. They last until checkasm_release(). */
void *checkasm_alloc (size_t size, bool at_start);

/* Frees all buffers, and fails if a byte beside one was written. */
void checkasm_release (void);

/* Counts a comparison. The text describes the case, should it fail. */
void checkasm_expect (bool ok, const char *format, ...)
    __attribute__ ((format (printf, 2, 3)));
