/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/feed.h"

#include "overlay/draw.h"
#include <string.h>

#define WIDTH 320
#define HEIGHT 240
#define GREY 100

/* At scale 1, in the top left corner. */
#define PANEL_MARGIN 4
#define PANEL_WIDTH 142
#define PANEL_HEIGHT 66
#define PLOT_X 11
#define PLOT_BOTTOM 46
#define SETTINGS_Y 60

typedef struct {
  guint8 rgb[HEIGHT][WIDTH][3];
} Picture;

static const guint32 bins[] = { 1000, 4000, 0, 2000 };

static GstBuffer *
new_frame (const TestFrames *frames, const guint32 *counts, guint n_bins)
{
  g_autofree guint16 *grey = g_new (guint16, frames->width * frames->height);
  g_autoptr (GstBuffer) memory = NULL;
  GstBuffer *buffer;

  for (guint i = 0; i < frames->width * frames->height; i++)
    grey[i] = GREY;
  buffer = test_frames_new_buffer (frames, grey);
  if (n_bins == 0)
    return buffer;
  memory = gst_buffer_new_memdup (counts, n_bins * sizeof (guint32));
  gst_raw_histogram_meta_set (buffer,
      &(GstRawHistogram){ .bins = memory,
          .n_bins = n_bins,
          .clipped_black = 70,
          .clipped_white = 1750,
          .has_mean = TRUE,
          .mean = 123 });
  return buffer;
}

/* Draws in `format`, and converts the result to RGB. */
static Picture *
draw (const gchar *format, const gchar *options, const TestFrames *frames)
{
  Picture *picture = g_new (Picture, 1);
  g_autoptr (TestPipeline) run = test_pipeline_new (TEST_FEED
      "videoconvert ! video/x-raw,format=%s ! rawhistogramoverlay %s ! "
      "videoconvert ! video/x-raw,format=RGB",
      format, options);

  test_feed_buffer (run, frames, new_frame (frames, bins, G_N_ELEMENTS (bins)));
  test_feed_end (run);
  test_pipeline_run_ok (run);
  fail_unless_equals_int (test_pipeline_count_warnings (run), 0);
  gst_buffer_extract (gst_sample_get_buffer (run->samples->pdata[0]), 0,
      picture, sizeof (*picture));
  return picture;
}

static guint
bar_height (const Picture *picture, guint x)
{
  guint height = 0;

  while (height < 41 && picture->rgb[PLOT_BOTTOM - height][x][1] > 90)
    height++;
  return height;
}

static const TestFrames plain = { "GRAY8", WIDTH, HEIGHT, 8 };

GST_START_TEST (test_bars_in_every_format)
{
  g_autoptr (GstCaps) caps =
      gst_caps_from_string ("video/x-raw, format=" GST_RAW_DRAW_FORMATS);
  const GValue *formats =
      gst_structure_get_value (gst_caps_get_structure (caps, 0), "format");

  for (guint i = 0; i < gst_value_list_get_size (formats); i++) {
    const gchar *format =
        g_value_get_string (gst_value_list_get_value (formats, i));
    g_autofree Picture *picture = draw (format, "position=top-left", &plain);
    const guint8 *black = picture->rgb[PLOT_BOTTOM - 2][8];
    const guint8 *white = picture->rgb[PLOT_BOTTOM - 2][PLOT_X + 129];

    for (guint bin = 0; bin < G_N_ELEMENTS (bins); bin++)
      fail_unless (bar_height (picture, PLOT_X + 32 * bin + 8) ==
              bins[bin] / 100,
          "bin %u in %s", bin, format);
    /* The clipped shares are 1 % and 25 %. */
    fail_unless_equals_int (bar_height (picture, 8), 4);
    fail_unless_equals_int (bar_height (picture, PLOT_X + 130), 20);
    if (g_str_has_prefix (format, "GRAY"))
      continue;
    fail_unless (black[2] > black[0] + 30, "blue in %s", format);
    fail_unless (white[0] > white[2] + 30, "red in %s", format);
  }
}
GST_END_TEST;

GST_START_TEST (test_mean_and_logarithm)
{
  g_autofree Picture *picture =
      draw ("RGB", "position=top-left logarithmic=true", &plain);
  const guint8 *line = picture->rgb[PLOT_BOTTOM][PLOT_X + 61];

  /* 40 ln (1001) / ln (4001) is 33.3. */
  fail_unless_equals_int (bar_height (picture, PLOT_X + 8), 34);
  /* The bins' centres, at 16, 48 and 112, have a weighted mean of 61.7. */
  fail_unless (line[1] > 2 * line[0] && line[1] > 2 * line[2]);
}
GST_END_TEST;

GST_START_TEST (test_only_the_corner_changes)
{
  static const gchar *const options[] = { "position=top-left",
    "position=top-right scale=2", "", "position=bottom-right" };
  g_autofree Picture *picture = draw ("RGB", options[__i__], &plain);
  guint scale = __i__ == 1 ? 2 : 1;

  for (guint y = 0; y < HEIGHT; y++) {
    for (guint x = 0; x < WIDTH; x++) {
      guint across = (__i__ % 2 ? WIDTH - 1 - x : x) / scale - PANEL_MARGIN;
      guint down = (__i__ / 2 ? HEIGHT - 1 - y : y) / scale - PANEL_MARGIN;

      if ((across < PANEL_WIDTH && down < PANEL_HEIGHT) ==
          (picture->rgb[y][x][0] == GREY))
        fail ("at %u,%u", x, y);
    }
  }
}
GST_END_TEST;

static void
assert_settings_line (const Picture *picture, guint x, const gchar *dots[7])
{
  for (guint y = 0; y < 7; y++) {
    for (guint i = 0; dots[y][i]; i++)
      fail_unless ((picture->rgb[SETTINGS_Y + y][x + i][0] == 255) ==
              (dots[y][i] == '#'),
          "dot %u,%u", i, y);
  }
}

GST_START_TEST (test_exposure_and_gain)
{
  const gchar *exposure[] = {
    " ###        ##### ",
    "#   #       #     ",
    "    #       ####  ",
    "   #            # ",
    "  #             # ",
    " #     ##   #   # ",
    "#####  ##    ###  ",
  };
  const gchar *gain[] = {
    "####         ###   ###       ",
    "    #       #   # #   #      ",
    "    #       #  ## #  ## #   #",
    " ###        # # # # # #  # # ",
    "    #       ##  # ##  #   #  ",
    "    #  ##   #   # #   #  # # ",
    "####   ##    ###   ###  #   #",
  };
  g_autofree Picture *unknown = draw ("RGB", "position=top-left", &plain);
  g_autofree Picture *picture = NULL;
  TestFrames frames = plain;

  GST_RAW_SENSOR_SET (&frames.sensor, EXPOSURE_TIME, exposure_time, 2500);
  GST_RAW_SENSOR_SET (&frames.sensor, ANALOGUE_GAIN, analogue_gain, 2);
  GST_RAW_SENSOR_SET (&frames.sensor, DIGITAL_GAIN, digital_gain, 1.5);
  picture = draw ("RGB", "position=top-left", &frames);
  assert_settings_line (picture, 7, exposure);
  assert_settings_line (picture, 114, gain);

  for (guint y = SETTINGS_Y; y < SETTINGS_Y + 7; y++)
    fail_if (memchr (unknown->rgb[y], 255, sizeof (unknown->rgb[y])));
}
GST_END_TEST;

/* Sanitizers watch for drawing outside frames smaller than the panel. */
GST_START_TEST (test_any_size_and_any_bins)
{
  static const guint n_bins[] = { 0, 1, 127, 129, 4096 };
  g_autofree guint32 *counts = g_new (guint32, 4096);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (TEST_FEED "videoconvert ! video/x-raw,format=I420 ! "
                                   "rawhistogramoverlay position=%d",
          __i__);

  memset (counts, __i__ % 2 ? 0xff : 0, 4096 * sizeof (guint32));
  for (guint i = 0; i < 20; i++) {
    TestFrames frames = { "GRAY8", 1 + i * i, 1 + i * 37 % 90, 8 };

    test_feed_buffer (run, &frames, new_frame (&frames, counts, n_bins[i % 5]));
  }
  test_feed_end (run);
  test_pipeline_run_ok (run);

  fail_unless_equals_int (run->samples->len, 20);
  fail_unless (
      test_pipeline_has_warning (run, "Put rawisp or rawhistogram before"));
  fail_unless_equals_int (test_pipeline_count_warnings (run), 1);
}
GST_END_TEST;

static Suite *
rawhistogramoverlay_suite (void)
{
  Suite *suite = suite_create ("rawhistogramoverlay");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_bars_in_every_format);
  tcase_add_test (tc, test_mean_and_logarithm);
  tcase_add_loop_test (tc, test_only_the_corner_changes, 0, 4);
  tcase_add_test (tc, test_exposure_and_gain);
  tcase_add_loop_test (tc, test_any_size_and_any_bins, 0, 4);
  return suite;
}

GST_CHECK_MAIN (rawhistogramoverlay);
