/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "samples.h"

#define HASH_COLUMN 6

gchar *
test_samples_path (const gchar *file)
{
  gchar *path = g_build_filename (g_getenv ("RAW_SAMPLES"), file, NULL);

  fail_unless (g_file_test (path, G_FILE_TEST_EXISTS), "%s is missing", path);
  return path;
}

void
test_samples_assert_counts (const gchar *file, guint nth, const guint16 *counts,
    gsize n_counts)
{
  g_autofree gchar *path = test_samples_path ("EXPECTED.tsv");
  g_autofree gchar *hash = g_compute_checksum_for_data (G_CHECKSUM_SHA256,
      (const guchar *) counts, n_counts * sizeof (guint16));
  g_autofree gchar *table = NULL;
  g_auto (GStrv) lines = NULL;
  guint seen = 0;

  fail_unless (g_file_get_contents (path, &table, NULL, NULL));
  lines = g_strsplit (table, "\n", -1);
  for (gchar **line = lines; *line; line++) {
    g_auto (GStrv) columns = g_strsplit (*line, "\t", -1);

    if (g_strv_length (columns) > HASH_COLUMN &&
        g_str_equal (columns[0], file) && seen++ == nth) {
      fail_unless (g_str_equal (hash, g_strstrip (columns[HASH_COLUMN])),
          "%s, %s: wrong pixels", file, columns[1]);
      return;
    }
  }
  ck_abort_msg ("EXPECTED.tsv has no line %u for %s", nth, file);
}
