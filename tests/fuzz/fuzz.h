/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each file in targets/ is a libFuzzer target. It aborts if its parser breaks a
 * promise. Linked with driver.c instead, it is a quick test. */

#pragma once

#include <glib.h>

/* A target defines these two. */
int LLVMFuzzerTestOneInput (const guint8 *data, size_t size);
void fuzz_make_seeds (GPtrArray *seeds);

/* A size of -1 means a string. */
void fuzz_add_seed (GPtrArray *seeds, gconstpointer data, gssize size);

/* Adds the text as it is, and as UTF-16 with CR LF. */
void fuzz_add_text_seeds (GPtrArray *seeds, const gchar *text);

/* Reads an input from its start. Beyond its end there are zeros. */
typedef struct {
  const guint8 *data;
  gsize size;
} FuzzInput;

guint fuzz_take_byte (FuzzInput *input);
guint fuzz_take_word (FuzzInput *input);

/* Gives `*size` bytes, or as many as are left. */
const guint8 *fuzz_take_bytes (FuzzInput *input, gsize *size);

/* A parser either succeeds, or says in valid UTF-8 why not. Frees the error. */
void fuzz_check_outcome (gboolean ok, GError **error);
