/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* PGM files and streams. Any split of the bytes gives the same pictures, and
 * writing and reading gives the same counts. */

#include "fuzz.h"

#include <gst/rawsensor/gstrawpgm.h>
#include <string.h>

static void
add_picture (GByteArray *pictures, const GstRawPgm *pgm)
{
  g_autoptr (GBytes) bytes = gst_raw_pgm_serialize (pgm);

  g_assert_true (pgm->width > 0 && pgm->height > 0);
  g_assert_cmpuint (pgm->maxval, <, 1u << gst_raw_pgm_depth (pgm));
  for (gsize i = 0; i < (gsize) pgm->width * pgm->height; i++)
    g_assert_cmpuint (pgm->counts[i], <=, pgm->maxval);
  for (gchar **line = pgm->comments; line && *line; line++)
    g_assert_true (g_utf8_validate (*line, -1, NULL));
  g_byte_array_append (pictures, g_bytes_get_data (bytes, NULL),
      g_bytes_get_size (bytes));
}

/* All pictures, and a last byte for how the stream ended. */
static GByteArray *
read_stream (const guint8 *data, gsize size, gsize piece)
{
  g_autoptr (GstRawPgmReader) reader = gst_raw_pgm_reader_new ();
  GstRawPgmResult result = GST_RAW_PGM_NO_PICTURE;
  GByteArray *pictures = g_byte_array_new ();
  gboolean is_finished = FALSE;
  GError *error = NULL;

  for (gsize used = 0; result != GST_RAW_PGM_ERROR && !is_finished;) {
    gsize n = MIN (piece, size - used), consumed = 0;

    is_finished = n == 0;
    result = is_finished
        ? gst_raw_pgm_reader_finish (reader, &error)
        : gst_raw_pgm_reader_feed (reader, data + used, n, &consumed, &error);
    fuzz_check_outcome (result != GST_RAW_PGM_ERROR, &error);
    g_assert_cmpuint (consumed, <=, n);
    used += consumed;
    if (result == GST_RAW_PGM_PICTURE)
      add_picture (pictures, gst_raw_pgm_reader_picture (reader));
  }
  return g_byte_array_append (pictures,
      &(guint8){ result == GST_RAW_PGM_ERROR }, 1);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  g_autoptr (GByteArray) whole = read_stream (data, size, G_MAXSIZE);
  g_autoptr (GByteArray) split = read_stream (data, size, 1 + size % 7);
  g_autoptr (GstRawPgm) pgm = NULL, again = NULL;
  GError *error = NULL;

  g_assert_cmpmem (whole->data, whole->len, split->data, split->len);
  pgm = gst_raw_pgm_parse (data, size, &error);
  fuzz_check_outcome (pgm != NULL, &error);
  if (!pgm)
    return 0;

  again = gst_raw_pgm_parse (whole->data, whole->len, &error);
  g_assert_no_error (error);
  g_assert_cmpmem (pgm->counts, sizeof (guint16) * pgm->width * pgm->height,
      again->counts, sizeof (guint16) * again->width * again->height);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  fuzz_add_seed (seeds, "P2\n# a comment\n3 2\n1023\n0 1 2\n1021 1022 1023",
      -1);
  fuzz_add_seed (seeds,
      "\xEF\xBB\xBFP2\r\n1 1 #\xB5s\r\n7\r\n5\r\nP2 1 1 9 9\n", -1);
  fuzz_add_seed (seeds, "P5 2 2 255\nabcdP5\n2 1\n65535\nefgh", -1);
  fuzz_add_seed (seeds, "P5\n32768 8192\n4095\n\x01\x02", -1);
}
