/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fuzz.h"

#include <gst/gst.h>
#include <string.h>

int LLVMFuzzerInitialize (int *argc, char ***argv);

int
LLVMFuzzerInitialize (int *argc, char ***argv)
{
  g_setenv ("GST_REGISTRY_DISABLE", "yes", TRUE);
  gst_init (NULL, NULL);
  g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
  return 0;
}

void
fuzz_add_seed (GPtrArray *seeds, gconstpointer data, gssize size)
{
  g_ptr_array_add (seeds,
      g_bytes_new (data, size < 0 ? strlen (data) : (gsize) size));
}

void
fuzz_add_text_seeds (GPtrArray *seeds, const gchar *text)
{
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  g_autofree gchar *joined = g_strjoinv ("\r\n", lines);
  g_autofree gchar *marked = g_strconcat ("\xEF\xBB\xBF", joined, NULL);
  glong n_units;
  g_autofree gunichar2 *wide =
      g_utf8_to_utf16 (marked, -1, NULL, &n_units, NULL);

  fuzz_add_seed (seeds, text, -1);
  fuzz_add_seed (seeds, wide, n_units * sizeof (gunichar2));
}

const guint8 *
fuzz_take_bytes (FuzzInput *input, gsize *size)
{
  const guint8 *bytes = input->data;

  *size = MIN (*size, input->size);
  if (*size > 0)
    input->data += *size;
  input->size -= *size;
  return bytes;
}

guint
fuzz_take_byte (FuzzInput *input)
{
  gsize size = 1;
  const guint8 *byte = fuzz_take_bytes (input, &size);

  return size > 0 ? *byte : 0;
}

guint
fuzz_take_word (FuzzInput *input)
{
  guint low = fuzz_take_byte (input);

  return low | fuzz_take_byte (input) << 8;
}

void
fuzz_check_outcome (gboolean ok, GError **error)
{
  g_assert_true (ok == (*error == NULL));
  if (ok)
    return;
  g_assert_true ((*error)->message[0] != '\0');
  g_assert_true (g_utf8_validate ((*error)->message, -1, NULL));
  g_clear_error (error);
}
