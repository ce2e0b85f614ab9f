/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* No lamp is lit and no trigger wire is driven unless the user asks. The tests
 * follow the register log write by write, from the chip's reset values. */

#include "support/smartsens.h"

typedef enum {
  LAMP,
  LAMP_ACTIVE_LOW,
  FSYNC
} Pin;

/* As the vendor's files do, these switch the pins on and start the chip. */
#define MIRA220_UPLOAD "0x10D7,1\n0x10D8,2\n0x10D9,0\n0x1003,0x10\n0x10F0,1"
#define SMARTSENS_UPLOAD \
  "0x0103,1\n0x3361,0\n0x300A,0x64\n0x3032,0xA0\n0x0100,1\n0x3361,0"

static const struct {
  const gchar *source;
  const gchar *upload;
  Pin pin;
  gboolean is_asked_for;
} cases[] = {
  { "mira220src", "", LAMP },
  { "mira220src", MIRA220_UPLOAD, LAMP },
  { "mira220src strobe=true", MIRA220_UPLOAD, LAMP, TRUE },
  { "mira220src strobe-polarity=active-high", "0x10D8,0\n0x10D9,4", LAMP },
  { "mira220src strobe-polarity=active-low", "", LAMP_ACTIVE_LOW },
  { "mira220src strobe-polarity=active-low", MIRA220_UPLOAD, LAMP_ACTIVE_LOW },
  { "mira220src", "0x10D7,1\n0x10D8,0", LAMP_ACTIVE_LOW },
  { "mira220src", "BITCLR = 0x10D8, 2", LAMP_ACTIVE_LOW },
  { "mira220src strobe-polarity=active-low strobe=true", "", LAMP_ACTIVE_LOW,
      TRUE },
  { "mira030src", "", LAMP },
  { "mira030src", SMARTSENS_UPLOAD, LAMP },
  { "mira030src strobe=true", SMARTSENS_UPLOAD, LAMP, TRUE },
  { "mira130src", SMARTSENS_UPLOAD, LAMP },
  { "mira130src strobe=true", "", LAMP, TRUE },
  { "mira130src trigger-mode=external", SMARTSENS_UPLOAD, FSYNC },
  { "mira130src", SMARTSENS_UPLOAD "\n0x3222,2", FSYNC },
  { "mira130src frame-sync=false", SMARTSENS_UPLOAD, FSYNC },
  { "mira130src frame-sync=true", "", FSYNC, TRUE },
  { "mira130src", SMARTSENS_UPLOAD, FSYNC, TRUE },
};

typedef struct {
  gboolean was_active;
  gboolean ends_armed; /* active, or will be as soon as the chip runs */
} History;

static gboolean
is_armed (const guint8 *registers, gboolean is_mira220, Pin pin)
{
  if (pin == FSYNC)
    return (registers[0x300A] & 0x04) || registers[0x3032] == 0xA0;
  if (!is_mira220)
    return (registers[0x3361] & 0xC0) != 0xC0;
  return registers[0x10D7] ||
      (registers[0x10D9] != 0) != (pin == LAMP_ACTIVE_LOW);
}

static gboolean
is_active (const guint8 *registers, gboolean is_mira220, Pin pin)
{
  gboolean runs = is_mira220 ? registers[0x1003] >= 0x08 : registers[0x0100];

  if (is_mira220 && (registers[0x10D9] != 0) != (pin == LAMP_ACTIVE_LOW))
    return TRUE;
  return is_armed (registers, is_mira220, pin) && (runs || pin == FSYNC);
}

static History
read_history (const gchar *log, guint index)
{
  gboolean is_mira220 = g_str_has_prefix (cases[index].source, "mira220");
  guint8 registers[0x10000] = { [0x10D7] = 1, [0x10D8] = 2 };
  g_autofree gchar *text = NULL;
  History history = { 0 };

  fail_unless (g_file_get_contents (log, &text, NULL, NULL));
  for (gchar *p = text; (p = strstr (p, "WRITE "));) {
    guint8 value = strtoul (p + strlen ("WRITE"), &p, 16);

    registers[strtoul (p + strlen (" TO"), &p, 16) & 0xFFFF] = value;
    history.was_active |= is_active (registers, is_mira220, cases[index].pin);
  }
  history.ends_armed = is_armed (registers, is_mira220, cases[index].pin);
  return history;
}

static TestPipeline *
new_run (guint index, const gchar *log, const gchar *options, const gchar *caps)
{
  const gchar *text = cases[index].upload;
  g_autofree gchar *upload =
      *text ? test_file_new ("pins.csv", text, -1) : NULL;

  return test_pipeline_new (
      "%s " TEST_QUIET ",trigger-rate=200%s "
      "num-buffers=3 init-file=\"%s\" register-log=%s ! %s",
      cases[index].source, options, upload ? upload : "", log, caps);
}

static void
assert_history (const gchar *log, guint index, gboolean has_streamed)
{
  History history = read_history (log, index);

  fail_unless_equals_int (history.was_active,
      has_streamed && cases[index].is_asked_for);
  fail_if (history.ends_armed);
}

GST_START_TEST (test_ready_and_paused)
{
  g_autofree gchar *log = test_file_new ("pins.log", NULL, 0);
  TestPipeline *run = new_run (__i__, log, "", TEST_SMALL);

  fail_unless (gst_element_set_state (run->pipeline, GST_STATE_READY));
  assert_history (log, __i__, FALSE);
  fail_unless (gst_element_set_state (run->pipeline, GST_STATE_PAUSED));
  assert_history (log, __i__, FALSE);
  test_pipeline_free (run);
  assert_history (log, __i__, FALSE);
}
GST_END_TEST;

GST_START_TEST (test_stream)
{
  g_autofree gchar *log = test_file_new ("pins.log", NULL, 0);
  g_autoptr (TestPipeline) run = new_run (__i__, log, "", TEST_SMALL);

  test_pipeline_run_ok (run);
  test_pipeline_stop (run, GST_STATE_READY);
  assert_history (log, __i__, TRUE);
}
GST_END_TEST;

GST_START_TEST (test_error_before_the_stream)
{
  g_autofree gchar *log = test_file_new ("pins.log", NULL, 0);

  test_pipeline_assert_error (new_run (__i__, log, "", "video/x-raw,width=2"),
      "");
  assert_history (log, __i__, FALSE);
}
GST_END_TEST;

/* The pins must rest before the application has seen to the error. */
GST_START_TEST (test_error_in_the_stream)
{
  g_autofree gchar *log = test_file_new ("pins.log", NULL, 0);
  g_autoptr (TestPipeline) run = new_run (__i__, log, ",unplug=1", TEST_SMALL);
  gint64 deadline_us = g_get_monotonic_time () + 5 * G_USEC_PER_SEC;

  test_pipeline_run (run);
  fail_unless (run->error != NULL);
  while (read_history (log, __i__).ends_armed &&
      g_get_monotonic_time () < deadline_us)
    g_usleep (1000);
  assert_history (log, __i__, TRUE);
}
GST_END_TEST;

GST_START_TEST (test_active_low_lamp)
{
  g_autofree gchar *scene = test_flat_scene_new (1);
  g_autoptr (TestCapture) capture = test_capture_new (
      "mira220src %s,illuminator-polarity=active-low exposure-time=1000 "
      "strobe-polarity=active-low strobe=%d ! " TEST_SMALL,
      scene, __i__);

  assert_near (test_capture_mean (capture) / 409.5, 1 + __i__, 0.02);
}
GST_END_TEST;

static Suite *
pins_suite (void)
{
  Suite *suite = suite_create ("pins");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_ready_and_paused, 0, G_N_ELEMENTS (cases));
  tcase_add_loop_test (tests, test_stream, 0, G_N_ELEMENTS (cases));
  tcase_add_loop_test (tests, test_error_before_the_stream, 0,
      G_N_ELEMENTS (cases));
  tcase_add_loop_test (tests, test_error_in_the_stream, 0,
      G_N_ELEMENTS (cases));
  tcase_add_loop_test (tests, test_active_low_lamp, 0, 2);
  return suite;
}

GST_CHECK_MAIN (pins);
