/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/pipeline.h"

#include <gst/rawsensor/gstrawpgm.h>

#define LITERAL(text) (const guint8 *) (text), sizeof (text) - 1

GST_START_TEST (test_dialects)
{
  static const struct {
    const guint8 *data;
    gsize size;
  } files[] = {
    { LITERAL ("P2\n2 1\n1023\n10 1018\n") },
    { LITERAL ("P2\r\n#c\r\n2 1\r\n1023\r\n10 1018\r\n") },
    { LITERAL ("P2\r#c\r2\t1\r1023\r0010 # late\r1018") },
    { LITERAL ("\xEF\xBB\xBFP2 2#\xE9\n1 1023 10 1018") },
    { LITERAL ("P5\n2 1\n1023\n\x00\x0A\x03\xFA") },
    { LITERAL ("P5\r\n2 1\r\n1023\r\n\x00\x0A\x03\xFA") },
    { LITERAL ("P5 2 1 1023#c\n\x00\x0A\x03\xFA and more") },
  };

  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    g_autoptr (GstRawPgm) pgm =
        gst_raw_pgm_parse (files[i].data, files[i].size, NULL);

    fail_unless (pgm, "file %u", i);
    fail_unless (pgm->width == 2 && pgm->height == 1 && pgm->maxval == 1023);
    fail_unless (pgm->counts[0] == 10 && pgm->counts[1] == 1018);
    fail_unless_equals_int (gst_raw_pgm_depth (pgm), 10);
  }
}
GST_END_TEST

GST_START_TEST (test_first_sample_may_look_like_a_line_end)
{
  g_autoptr (GstRawPgm) pgm =
      gst_raw_pgm_parse (LITERAL ("P5\r2 1\r255\r\n#"), NULL);

  fail_unless (pgm && pgm->counts[0] == '\n' && pgm->counts[1] == '#');
}
GST_END_TEST

GST_START_TEST (test_serialize)
{
  static const gchar expected[] =
      "P5\n# one\n# two lines\n2 1\n65535\n\x01\x02\xFF\x00";
  const gchar *comments[] = { "one", "two\nlines", NULL };
  const GstRawPgm pgm = { 2, 1, 65535, (guint16[]){ 0x0102, 0xFF00 },
    (gchar **) comments };
  g_autoptr (GBytes) bytes = gst_raw_pgm_serialize (&pgm);
  g_autoptr (GBytes) wanted = g_bytes_new_static (LITERAL (expected));
  g_autofree gchar *path =
      test_file_new ("a.pgm", expected, sizeof (expected) - 1);
  g_autoptr (GstRawPgm) loaded = gst_raw_pgm_load (path, NULL);

  fail_unless (g_bytes_equal (bytes, wanted));
  fail_unless_equals_int (g_strv_length (loaded->comments), 2);
  fail_unless_equals_string (loaded->comments[1], "two lines");
}
GST_END_TEST

GST_START_TEST (test_errors)
{
  g_autofree gchar *filler = g_strnfill (GST_RAW_PGM_MAX_COMMENTS + 1, 'x');
  g_autofree gchar *wordy = g_strconcat ("P2 #", filler, NULL);
  const gchar *const cases[][2] = {
    { "", "empty" },
    { "P6 1 1 255 abc", "not a grey PGM" },
    { "P2 1 1", "in its header" },
    { "P2 -1 1 255 0", "'-'" },
    { "P2 0 1 255 0", "0x1 is not possible" },
    { "P2 4294967297 1 255 0", "not possible" },
    { "P2 1 1 0 0", "maxval of 0" },
    { "P2 1 1 65536 0", "maxval of 65536" },
    { "P2 2 1 255 1.5 2", "'.'" },
    { "P2 2 2 255 1 2 256 4", "row 1, column 0 is 256" },
    { "P5 1 1 1023 \xFA\x03", "high byte first" },
    { "P5 2 1 1023 \1\1\1", "after 1 of its 2x1" },
    { wordy, "bytes of comments" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree gchar *path = test_file_new ("bad.pgm", cases[i][0], -1);
    g_autoptr (GError) error = NULL;

    fail_if (gst_raw_pgm_load (path, &error));
    fail_unless (strstr (error->message, cases[i][1]) &&
            strstr (error->message, path),
        "%s", error->message);
  }
}
GST_END_TEST

/* What the reader makes of a stream, as text. */
static gchar *
read_in_pieces (const guint8 *data, gsize size, gsize piece)
{
  g_autoptr (GstRawPgmReader) reader = gst_raw_pgm_reader_new ();
  GstRawPgmResult result = GST_RAW_PGM_NO_PICTURE;
  GString *log = g_string_new (NULL);
  g_autoptr (GError) error = NULL;
  gboolean ended = FALSE;

  for (gsize at = 0, consumed = 0; !ended && !error; at += consumed) {
    const GstRawPgm *pgm = gst_raw_pgm_reader_picture (reader);

    ended = at == size;
    result = ended ? gst_raw_pgm_reader_finish (reader, &error)
                   : gst_raw_pgm_reader_feed (reader, data + at,
                         MIN (piece, size - at), &consumed, &error);
    for (guint i = 0;
         result == GST_RAW_PGM_PICTURE && i < pgm->width * pgm->height; i++)
      g_string_append_printf (log, "%u ", pgm->counts[i]);
  }
  return g_string_free (g_string_append (log, error ? error->message : ""),
      FALSE);
}

GST_START_TEST (test_any_split_of_any_damage_reads_the_same)
{
  static const guint8 good[] =
      "P2\r\n#c\r\n2 1 999 7 888P5\r\n1 2\r\n300\r\n\1\2\0\3P5 1 1 99 #";
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint i = 0; i < 2000; i++) {
    guint8 data[sizeof (good) - 1];
    g_autofree gchar *whole = NULL, *split = NULL;

    memcpy (data, good, sizeof (data));
    for (guint k = 0; k < i % 4; k++) {
      guint from = g_rand_int_range (rand, 0, sizeof (data));

      data[g_rand_int_range (rand, 0, sizeof (data))] = good[from];
    }
    whole = read_in_pieces (data, sizeof (data), sizeof (data));
    split = read_in_pieces (data, sizeof (data), 1 + i % 7);
    fail_unless_equals_string (split, i % 4 ? whole : "7 888 258 3 35 ");
  }
}
GST_END_TEST

static Suite *
rawpgm_suite (void)
{
  Suite *suite = suite_create ("rawpgm");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_dialects);
  tcase_add_test (tcase, test_first_sample_may_look_like_a_line_end);
  tcase_add_test (tcase, test_serialize);
  tcase_add_test (tcase, test_errors);
  tcase_add_test (tcase, test_any_split_of_any_damage_reads_the_same);
  return suite;
}

GST_CHECK_MAIN (rawpgm);
