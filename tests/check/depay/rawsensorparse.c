/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/image.h"

/* filesrc alone is pulled from; a queue makes it push, here in small pieces. */
static const gchar *const modes[] = { "", "blocksize=3 ! queue" };

static TestPipeline *
parse (guint mode, gconstpointer data, gssize size, const gchar *rest)
{
  g_autofree gchar *path = test_file_new ("input", data, size);

  return test_pipeline_new ("filesrc location=%s %s ! rawsensorparse %s", path,
      modes[mode], rest);
}

static void
assert_frame (TestPipeline *run, guint index, const gchar *format, guint width,
    guint height, const guint16 *counts)
{
  g_autoptr (TestImage) expected = test_image_new (format, width, height);

  fail_unless (index < run->samples->len, "no frame %u", index);
  memcpy (expected->counts, counts, width * height * sizeof (guint16));
  test_sample_assert_image (run->samples->pdata[index], expected);
  fail_unless_equals_uint64 (
      test_sample_get_sensor (run->samples->pdata[index]).sequence, index);
}

GST_START_TEST (test_offset_stride_and_timestamps)
{
  /* The last row lacks its padding. */
  static const guint8 file[] = { 9, 9, 9, 9, 9, 1, 2, 9, 3, 4, 9, 5, 6, 9, 7,
    8 };

  for (guint mode = 0; mode < G_N_ELEMENTS (modes); mode++) {
    g_autoptr (TestPipeline) run = parse (mode, file, sizeof (file),
        "format=GRAY8 width=2 height=2 stride=3 offset=5 framerate=4/1");
    GstBuffer *last;

    test_pipeline_run_ok (run);
    fail_unless_equals_int (run->samples->len, 2);
    fail_unless_equals_int (run->messages->len, 0);
    assert_frame (run, 0, "GRAY8", 2, 2, (guint16[]){ 1, 2, 3, 4 });
    assert_frame (run, 1, "GRAY8", 2, 2, (guint16[]){ 5, 6, 7, 8 });
    last = gst_sample_get_buffer (run->samples->pdata[1]);
    fail_unless_equals_uint64 (GST_BUFFER_PTS (last), GST_SECOND / 4);
    fail_unless_equals_uint64 (GST_BUFFER_DURATION (last), GST_SECOND / 4);
  }
}
GST_END_TEST

GST_START_TEST (test_words)
{
  static const struct {
    const gchar *properties, *format;
    guint16 words[2], counts[2];
    gboolean warns;
  } cases[] = {
    { "format=GRAY10", "GRAY10", { 1, 1023 }, { 1, 1023 } },
    { "format=GRAY12", "GRAY12", { 1, 4095 }, { 1, 4095 } },
    { "format=GRAY16_LE", "GRAY16_LE", { 1, 65535 }, { 1, 65535 } },
    { "format=GRAY16_LE shift=4", "GRAY12", { 0x1F, 0xFFFF }, { 1, 4095 } },
    { "format=GRAY10 shift=6", "GRAY10", { 0x7F, 0x8020 }, { 1, 512 } },
    { "format=rggb10le shift=4", "rggb10le", { 0x1F, 0x3FF0 }, { 1, 1023 } },
    { "format=rgbir12le", "rgbir12le", { 1, 4095 }, { 1, 4095 } },
    { "format=GRAY10", "GRAY10", { 1, 0x402 }, { 1, 2 }, TRUE },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree gchar *rest =
        g_strconcat (cases[i].properties, " width=1 height=2", NULL);
    g_autoptr (TestPipeline) run = parse (i % 2, cases[i].words, 4, rest);

    test_pipeline_run_ok (run);
    assert_frame (run, 0, cases[i].format, 1, 2, cases[i].counts);
    fail_unless_equals_int (test_pipeline_has_warning (run,
                                "correct format or shift"),
        cases[i].warns);
  }
}
GST_END_TEST

GST_START_TEST (test_packed_with_a_large_odd_offset)
{
  const gsize offset = 3000001;
  g_autofree guint8 *file = g_malloc0 (offset + 8);
  g_autoptr (TestPipeline) run = NULL;

  memcpy (file + offset, (guint8[]){ 1, 2, 0x43, 9, 5, 6, 0x87, 9 }, 8);
  run = parse (0, file, offset + 8,
      "format=GRAY12m width=2 height=2 stride=4 offset=3000001 ! rawunpack");
  test_pipeline_run_ok (run);
  assert_frame (run, 0, "GRAY12", 2, 2, (guint16[]){ 0x13, 0x24, 0x57, 0x68 });
}
GST_END_TEST

GST_START_TEST (test_cut_frame_is_flagged)
{
  for (guint mode = 0; mode < G_N_ELEMENTS (modes); mode++) {
    g_autoptr (TestPipeline) run =
        parse (mode, "\1\2\3\4\5\6\7", 7, "format=GRAY8 width=2 height=2");

    test_pipeline_run_ok (run);
    assert_frame (run, 1, "GRAY8", 2, 2, (guint16[]){ 5, 6, 0, 0 });
    for (guint i = 0; i < 2; i++) {
      GstSample *sample = run->samples->pdata[i];

      fail_unless_equals_int (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (
                                                          sample),
                                  GST_BUFFER_FLAG_CORRUPTED),
          i);
      fail_unless_equals_int (test_sample_get_sensor (sample).rows_missing, i);
    }
    fail_unless (test_pipeline_has_warning (run, "3 bytes into a frame of 4"));
  }
}
GST_END_TEST

GST_START_TEST (test_pgm_pictures_in_a_row)
{
  static const gchar file[] = "P2\n# a comment\n2 1\n1023\n1 1018\n\n"
                              "P5 1 2 4095\n\x0F\xFF\x01\x0A"
                              "P5\n3 1\n100\n\x0A\x20\x64"
                              "P2 2 1 65535 7 65535";

  for (guint i = 0; i < 2 * G_N_ELEMENTS (modes); i++) {
    g_autofree gchar *text = g_strconcat (file, i / 2 ? "\r\n\r\n" : "", NULL);
    g_autoptr (TestPipeline) run = parse (i % 2, text, -1, "framerate=10/1");

    test_pipeline_run_ok (run);
    fail_unless_equals_int (run->samples->len, 4);
    assert_frame (run, 0, "GRAY10", 2, 1, (guint16[]){ 1, 1018 });
    assert_frame (run, 1, "GRAY12", 1, 2, (guint16[]){ 4095, 266 });
    assert_frame (run, 2, "GRAY8", 3, 1, (guint16[]){ 10, 32, 100 });
    assert_frame (run, 3, "GRAY16_LE", 2, 1, (guint16[]){ 7, 65535 });
    fail_unless_equals_int (
        test_sample_get_sensor (run->samples->pdata[2]).white_level, 100);
    fail_unless_equals_uint64 (GST_BUFFER_PTS (gst_sample_get_buffer (
                                   run->samples->pdata[3])),
        300 * GST_MSECOND);
  }
}
GST_END_TEST

static gboolean
pause_and_seek (TestPipeline *run, GstClockTime time)
{
  gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
  fail_unless_equals_int (gst_element_get_state (run->pipeline, NULL, NULL,
                              GST_CLOCK_TIME_NONE),
      GST_STATE_CHANGE_SUCCESS);
  return gst_element_seek_simple (run->pipeline, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, time);
}

GST_START_TEST (test_seeking)
{
  for (guint mode = 0; mode < G_N_ELEMENTS (modes); mode++) {
    g_autoptr (TestPipeline) run = parse (mode, "-aabbccddee", -1,
        "format=GRAY8 width=2 height=1 offset=1 framerate=3/1");
    gint64 duration;

    fail_unless (pause_and_seek (run, 2 * GST_SECOND / 3));
    test_pipeline_run_ok (run);
    fail_unless_equals_int (run->samples->len, 3);
    fail_unless_equals_uint64 (
        test_sample_get_sensor (run->samples->pdata[0]).sequence, 2);
    fail_unless (
        gst_buffer_memcmp (gst_sample_get_buffer (run->samples->pdata[0]), 0,
            "cc", 2) == 0);
    fail_unless (
        gst_element_query_duration (run->pipeline, GST_FORMAT_TIME, &duration));
    fail_unless_equals_int64 (duration, 5 * GST_SECOND / 3);
  }
}
GST_END_TEST

GST_START_TEST (test_knows_its_duration_at_once_and_plays_only_forwards)
{
  for (guint mode = 0; mode < G_N_ELEMENTS (modes); mode++) {
    g_autoptr (TestPipeline) run = parse (mode, "-aabbccddeeffgghhiijjkkllmm",
        -1, "format=GRAY8 width=2 height=1 offset=1 framerate=10/1");
    gint64 duration;

    gst_sample_unref (test_pipeline_pull (run));
    fail_unless (
        gst_element_query_duration (run->pipeline, GST_FORMAT_TIME, &duration));
    fail_unless_equals_int64 (duration, 1300 * GST_MSECOND);
    fail_if (gst_element_seek (run->pipeline, -1, GST_FORMAT_TIME,
        GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET,
        duration));
  }
}
GST_END_TEST

GST_START_TEST (test_wrong_settings_give_one_error)
{
  g_autoptr (TestPipeline) run = parse (0, "abcd", -1, "format=GRAY9");
  GstMessage *message;
  guint n_errors = 0;

  fail_unless_equals_int (gst_element_set_state (run->pipeline,
                              GST_STATE_PAUSED),
      GST_STATE_CHANGE_FAILURE);
  for (; (message = gst_bus_pop_filtered (GST_ELEMENT_BUS (run->pipeline),
              GST_MESSAGE_ERROR));
       n_errors++)
    gst_message_unref (message);
  fail_unless_equals_int (n_errors, 1);
}
GST_END_TEST

GST_START_TEST (test_pgm_only_rewinds)
{
  for (guint mode = 0; mode < G_N_ELEMENTS (modes); mode++) {
    g_autoptr (TestPipeline) run =
        parse (mode, "P2 1 1 255 7\nP2 1 1 255 8\n", -1, "");

    fail_if (pause_and_seek (run, GST_SECOND / 30));
    fail_unless (pause_and_seek (run, 0));
    test_pipeline_run_ok (run);
    fail_unless_equals_int (run->samples->len, 2);
    assert_frame (run, 0, "GRAY8", 1, 1, (guint16[]){ 7 });
    assert_frame (run, 1, "GRAY8", 1, 1, (guint16[]){ 8 });
  }
}
GST_END_TEST

GST_START_TEST (test_bad_input)
{
#define SIZE " width=4 height=2"
  static const gchar *const cases[][3] = {
    { "", "", "holds no frame" },
    { "", "format=GRAY8" SIZE, "holds no frame" },
    { "abc", "format=GRAY8" SIZE, "holds no frame" },
    { "abcdefgh", "format=GRAY8 offset=9" SIZE, "holds no frame" },
    { "\x89PNG", "", "Set format, width and height" },
    { "P5 4 4 255\nabc", "", "after 3 of its 4x4" },
    { "P5 99999 99999 255\n", "", "not possible" },
    { "P5 16384 16384 65535\nab", "", "cut short" },
    { "abcdefgh", SIZE, "Set format" },
    { "abcdefgh", "format=RGB" SIZE, "no format \"RGB\"" },
    { "abcdefgh", "format=GRAY8", "Set width and height" },
    { "abcdefgh", "format=GRAY8 width=32768 height=32768", "not possible" },
    { "abcdefgh", "format=GRAY8 width=1 height=32768 stride=1000000", "1 GiB" },
    { "abcdefgh", "format=GRAY10m stride=4" SIZE, "takes 5" },
    { "abcdefgh", "format=GRAY10 stride=9" SIZE, "is odd" },
    { "abcdefgh", "format=GRAY12 shift=5" SIZE, "allows 4" },
    { "abcdefgh", "format=GRAY8 shift=1" SIZE, "allows 0" },
    { "abcdefgh", "format=rgbir pattern=RGB" SIZE, "16 letters" },
    { "abcdefghij", "format=GRAY10m" SIZE " ! rawblc", "Add rawunpack" },
    { "abcdefghij", "format=bggr10m" SIZE " ! rawunpack ! videoconvert",
        "rawdevelop" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases) * 2; i++)
    test_pipeline_assert_error (parse (i % 2, cases[i / 2][0], -1,
                                    cases[i / 2][1]),
        cases[i / 2][2]);
}
GST_END_TEST

static Suite *
rawsensorparse_suite (void)
{
  Suite *suite = suite_create ("rawsensorparse");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_offset_stride_and_timestamps);
  tcase_add_test (tcase, test_words);
  tcase_add_test (tcase, test_packed_with_a_large_odd_offset);
  tcase_add_test (tcase, test_cut_frame_is_flagged);
  tcase_add_test (tcase, test_pgm_pictures_in_a_row);
  tcase_add_test (tcase, test_seeking);
  tcase_add_test (tcase,
      test_knows_its_duration_at_once_and_plays_only_forwards);
  tcase_add_test (tcase, test_wrong_settings_give_one_error);
  tcase_add_test (tcase, test_pgm_only_rewinds);
  tcase_add_test (tcase, test_bad_input);
  return suite;
}

GST_CHECK_MAIN (rawsensorparse);
