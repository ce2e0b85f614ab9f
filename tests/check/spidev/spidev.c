/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* naneyecsrc on spidev, through the real ioctls. */

#include "board.h"
#include "support/source.h"

#include <linux/spi/spidev.h>

#define SOURCE "naneyecsrc name=src timeout=0 device=" BOARD_SPIDEV

static guint16 *picture;

static Board *
new_replaying_board (const gchar *options, guint bufsiz)
{
  g_autofree gchar *path = NULL;
  g_autofree gchar *all = NULL;

  g_free (picture);
  path = test_replay_file_new (320, 320, 10, &picture);
  all = g_strdup_printf ("replay=%s,%s", path, options);
  return board_new (all, bufsiz);
}

/* A pause inside a row would show as spoiled pixels. */
static void
assert_streams (Board *board, const gchar *settings)
{
  TestPipeline *run =
      test_pipeline_new (SOURCE " num-buffers=3 %s ! seimdepay", settings);

  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 3);
  for (guint i = 0; i < 3; i++)
    test_sample_assert_counts (run->samples->pdata[i], picture);
  test_pipeline_free (run);
  assert_equals_uint64 (gst_ams_naneyec_model_count_clashes (board->model), 0);
  assert_equals_int (board->mode, 0);
}

GST_START_TEST (test_transfers_are_cut_between_rows_and_within_bufsiz)
{
  static const guint sizes[][2] = { { 1024, 2 }, { 4096, 8 }, { 4000, 8 },
    { 200000, 133 }, { 65536, 33 } };
  g_autofree gchar *seed = g_strdup_printf ("seed=%d", __i__);
  g_autoptr (Board) board = new_replaying_board (seed, sizes[__i__][0]);

  if (__i__ == 3)
    board_use_bcm2835 (board);
  assert_streams (board, "");
  fail_unless (board->longest_transfer >= sizes[__i__][1] * 492);
}
GST_END_TEST

GST_START_TEST (test_a_controller_without_three_wire_mode)
{
  g_autoptr (Board) board = new_replaying_board ("", 4096);

  board->supported_modes = 0;
  test_pipeline_assert_error (test_pipeline_new (SOURCE),
      "spi-wiring=resistor");
  board->has_resistor = TRUE;
  assert_streams (board, "spi-wiring=resistor");
}
GST_END_TEST

GST_START_TEST (test_late_data_needs_the_falling_edge)
{
  g_autoptr (Board) board = new_replaying_board ("", 4096);

  board->late_data = TRUE;
  assert_streams (board, "spi-read-edge=falling");
  test_pipeline_assert_error (test_pipeline_new (
                                  SOURCE " spi-read-edge=rising"),
      "spi-read-edge=falling");
}
GST_END_TEST

GST_START_TEST (test_the_edge_is_found_by_trying)
{
  g_autoptr (Board) board = new_replaying_board ("", 4096);

  board->late_data = __i__ == 0;
  assert_streams (board, __i__ == 0 ? "" : "clock-frequency=49500000");
}
GST_END_TEST

/* A Raspberry Pi 5 makes 25 MHz of our 31.25. A busy machine makes even less,
 * so only the bound is certain: the longest exposure is 105616 pixel periods.
 */
GST_START_TEST (test_a_slower_clock_is_measured)
{
  g_autoptr (Board) board = new_replaying_board ("", 4096);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (SOURCE " exposure-time=1000000 ! seimdepay");
  GstElement *source = test_pipeline_get (run, "src");
  gdouble exposure_us;

  board->core_clock_hz = 200000000;
  gst_sample_unref (test_source_pull (run));
  fail_unless (test_pipeline_has_warning (run, "The SPI controller makes"));
  g_object_set (source, "exposure-time", 2000000.0, NULL);
  for (guint i = 0; i < 3; i++)
    gst_sample_unref (test_source_pull (run));
  g_object_get (source, "exposure-time", &exposure_us, NULL);
  fail_unless (exposure_us >= 105616 * 12 / 25.0, "%g", exposure_us);
}
GST_END_TEST

GST_START_TEST (test_power_is_cycled_and_left_off)
{
  g_autoptr (Board) board = new_replaying_board ("", 4096);

  board_add_power_switch (board);
  test_pipeline_assert_error (test_pipeline_new (SOURCE), "power-gpio");
  test_pipeline_assert_error (test_pipeline_new (SOURCE " power-gpio=13"),
      "CHIP:OFFSET");
  test_pipeline_assert_error (test_pipeline_new (
                                  SOURCE " power-gpio=gpiochip0:99"),
      "Line 99");
  assert_streams (board, "power-gpio=" BOARD_POWER_GPIO);
  assert_equals_int (board->n_power_ons, 1);
  fail_unless (board->shortest_power_off >= G_USEC_PER_SEC);
  fail_if (board->powered);
}
GST_END_TEST

GST_START_TEST (test_a_chip_left_running_is_taken_over)
{
  static const guint8 wake[] = { 0x00, 0x91, 0x2D, 0x3A, 0x92, 0x00, 0xCA };
  g_autoptr (Board) board = new_replaying_board ("", 4096);

  gst_ams_naneyec_model_clock (board->model, 1000000, wake, NULL, sizeof (wake),
      NULL);
  gst_ams_naneyec_model_clock (board->model, 31250000, NULL, NULL, 250001,
      NULL);
  assert_streams (board, "");
  /* And once more, from the idle state in which the source leaves it. */
  assert_streams (board, "rows-delay=2");
}
GST_END_TEST

GST_START_TEST (test_no_write_while_out_of_sync)
{
  g_autoptr (Board) board = new_replaying_board ("slip=1", 4096);
  TestPipeline *run = test_pipeline_new (
      SOURCE " num-buffers=4 capture-error=skip ! video/x-raw");

  test_pipeline_run_ok (run);
  test_sample_assert_counts (run->samples->pdata[3], picture);
  fail_unless (test_sample_get_sensor (run->samples->pdata[3]).sequence >= 5);
  test_pipeline_free (run);
  assert_equals_uint64 (gst_ams_naneyec_model_count_clashes (board->model), 0);
}
GST_END_TEST

GST_START_TEST (test_busy_unplugged_and_too_small)
{
  Board *board = new_replaying_board ("unplug=2", 4096);
  TestPipeline *first = test_pipeline_new (SOURCE);

  gst_element_set_state (first->pipeline, GST_STATE_READY);
  test_pipeline_assert_error (test_pipeline_new (SOURCE), "is busy");
  test_pipeline_assert_error (first, "was unplugged");
  test_pipeline_assert_error (test_pipeline_new (SOURCE " interface=lvds"),
      "cannot receive LVDS");
  board_free (board);

  board = new_replaying_board ("", 512);
  test_pipeline_assert_error (test_pipeline_new (SOURCE),
      "spidev.bufsiz=65536");
  board_free (board);
}
GST_END_TEST

static Suite *
spidev_suite (void)
{
  Suite *suite = suite_create ("spidev");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc,
      test_transfers_are_cut_between_rows_and_within_bufsiz, 0, 5);
  tcase_add_test (tc, test_a_controller_without_three_wire_mode);
  tcase_add_test (tc, test_late_data_needs_the_falling_edge);
  tcase_add_loop_test (tc, test_the_edge_is_found_by_trying, 0, 2);
  tcase_add_test (tc, test_a_slower_clock_is_measured);
  tcase_add_test (tc, test_power_is_cycled_and_left_off);
  tcase_add_test (tc, test_a_chip_left_running_is_taken_over);
  tcase_add_test (tc, test_no_write_while_out_of_sync);
  tcase_add_test (tc, test_busy_unplugged_and_too_small);
  return suite;
}

GST_CHECK_MAIN (spidev)
