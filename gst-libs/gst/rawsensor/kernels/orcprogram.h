/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the programs of the .orc files in this directory. Only for builds with
 * HAVE_ORC. correction_orc.c shows the pattern. */

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct _OrcCode GstRawOrcProgram;

/* Each kind in the order in which the program declares it, with 8 arrays at
 * most in all. An array must be aligned to the size of its elements. A source
 * may be a destination too, if the program writes that last. */
typedef struct {
  size_t n;
  void *dest[4];
  const void *source[8];
  int32_t param[8];
  uint32_t accumulator[4]; /* results */
} GstRawOrcArgs;

/* Compiles the program whose .function is `name`, once. FALSE if ORC cannot
 * make machine code of it here: then the C kernel must stay in the table. */
bool gst_raw_orc_load (const char *name, const GstRawOrcProgram **program);

void gst_raw_orc_run (const GstRawOrcProgram *program, GstRawOrcArgs *args);

/* Whether ORC has a code generator for this machine, and may use it. */
bool gst_raw_orc_is_usable (void);

/* For tests: the name of a program that starts with `prefix` and does not
 * compile, or `prefix` itself if none starts with it. NULL if all is well. */
const char *gst_raw_orc_find_failure (const char *prefix);
