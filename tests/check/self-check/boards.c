/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The tool on the models of boards: finding sensors, and each control path. The
 * models take a frame when asked, so they have no frame rate. */

#include "tool.h"
#include "boards/models/kernel.h"

#define SMALL "--size=640x480 --skip=frame-rate "

int tool_main (int argc, char **argv);

static GString *printed;

static void
collect (const gchar *text)
{
  g_string_append (printed, text);
}

/* The models' buffers cannot cross to another process. */
G_GNUC_PRINTF (1, 2)
static ToolRun *
run_here (const gchar *format, ...)
{
  ToolRun *run = tool_run_script ("true");
  g_autoptr (GString) call = g_string_new (NULL);
  g_auto (GStrv) words = NULL;
  g_autofree gchar **argv = NULL;
  gint argc;
  va_list args;

  g_string_printf (call, "tool -o '%s/report.tar.gz' ", run->folder);
  va_start (args, format);
  g_string_append_vprintf (call, format, args);
  va_end (args);
  fail_unless (g_shell_parse_argv (call->str, &argc, &words, NULL));
  argv = g_new0 (gchar *, argc + 1);
  memcpy (argv, words, argc * sizeof (*argv));

  printed = g_string_new (NULL);
  g_set_print_handler (collect);
  run->status = tool_main (argc, argv);
  g_set_print_handler (NULL);
  g_free (run->output);
  run->output = g_string_free (printed, FALSE);
  g_print ("%s\n%s\n", call->str, run->output);
  return run;
}

GST_START_TEST (says_what_to_do_without_a_receiver)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_grabber, &test_bare_mira030, 0);
  g_autoptr (ToolRun) run = tool_run ("--skip=frame-rate");

  fail_unless_equals_int (run->status, 1);
  tool_assert_says (run,
      "(?s)No sensor was found.*Kernel: Linux.*video0.*"
      "What to do.*frame grabber.*NanEyeC");
}
GST_END_TEST;

GST_START_TEST (lists_the_entities_of_a_receiver_without_a_mira)
{
  TestDriver driver = test_ams_mira220;
  G_GNUC_UNUSED g_autoptr (TestBoard) board = NULL;
  g_autoptr (ToolRun) run = NULL;

  driver.entity = "imx219 10-0010";
  board = test_board_new (&test_pi5, &driver, 0);
  run = tool_run ("--skip=frame-rate");

  fail_unless_equals_int (run->status, 1);
  tool_assert_says (run,
      "(?s)Receiver /dev/media0.*sensor 'imx219.*no sensor above");
}
GST_END_TEST;

GST_START_TEST (finds_a_sensor_and_uses_the_standard_controls)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_ams_mira220, 0);
  g_autoptr (ToolRun) run = run_here (SMALL);

  tool_assert_failures (run, "");
  tool_assert_says (run, "Checking mira220src device=/dev/video0");
  tool_assert_says (run, "exposure +pass");
  tool_assert_says (run, "pattern-12 +pass: intact: vertical-gradient\n");
  tool_assert_says (run, "black-level +not measurable: .*blc::level=");
  tool_assert_says (run, "trigger +not measurable: .*init-file");
  fail_unless_equals_int (test_board_count_flashes (board), 0);
  g_free (tool_run_shell (run,
      "tar -xzOf *.tar.gz gst-ams-check/devices.txt | "
      "grep \"^Link 'mira220.* -> 'csi2':0, enabled\""));
}
GST_END_TEST;

GST_START_TEST (starts_a_driver_that_fires_the_strobe_only_when_asked)
{
  g_autoptr (TestBoard) board =
      test_board_new (&test_pi5, &test_mainline_mira220, 0);
  g_autoptr (ToolRun) run =
      run_here ("--only=stream mira220src %s", __i__ ? "strobe=true" : "");

  tool_assert_failures (run, __i__ ? "" : "stream");
  fail_unless_equals_int (test_board_count_flashes (board) > 0, __i__);
}
GST_END_TEST;

GST_START_TEST (uses_the_registers)
{
  g_autoptr (TestBoard) board = __i__
      ? test_board_new (&test_jetson_nano, &test_csg1k_any_mira030, 0)
      : test_board_new (&test_pi4, &test_ams_mira220, 0);
  g_autoptr (ToolRun) run = run_here (SMALL "%s init-file=%s",
      __i__ ? "mira030src" : "mira220src", test_board_get_upload (board));

  tool_assert_failures (run, "");
  tool_assert_says (run,
      "(?s)black-level +pass.*analogue-gain +pass.*hflip +pass");
  fail_unless_equals_int (test_board_count_flashes (board), 0);
}
GST_END_TEST;

GST_START_TEST (only_counts_frames_without_control)
{
  G_GNUC_UNUSED g_autoptr (TestBoard) board =
      test_board_new (&test_grabber, &test_running_mira220, 0);
  g_autoptr (ToolRun) run =
      run_here (SMALL "mira220src device=/dev/video0 control=none");

  tool_assert_failures (run, "");
  tool_assert_lines (run, "pass", "stream lost-frames damaged-frames");
}
GST_END_TEST;

static Suite *
boards_suite (void)
{
  Suite *suite = suite_create ("boards");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_set_timeout (tests, 300);
  tcase_add_test (tests, says_what_to_do_without_a_receiver);
  tcase_add_test (tests, lists_the_entities_of_a_receiver_without_a_mira);
  tcase_add_test (tests, finds_a_sensor_and_uses_the_standard_controls);
  tcase_add_loop_test (tests,
      starts_a_driver_that_fires_the_strobe_only_when_asked, 0, 2);
  tcase_add_loop_test (tests, uses_the_registers, 0, 2);
  tcase_add_test (tests, only_counts_frames_without_control);
  return suite;
}

GST_CHECK_MAIN (boards);
