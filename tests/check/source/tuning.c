/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Setting a playing source's properties, rightly and wrongly, and what it tells
 * its user. */

#include "support/source.h"

#include <fcntl.h>
#include <gst/base/gstbasesrc.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MIRA "mira220src name=src device=emulator:paced=0"
#define SMALL "video/x-raw,format=GRAY16_LE,width=64,height=48"

static const gchar *const elements[] = { "mira220src", "mira030src",
  "mira130src", "naneyecsrc" };

static GObject *
get_source (TestPipeline *run)
{
  return G_OBJECT (test_pipeline_get (run, "src"));
}

static gchar *
get_text (TestPipeline *run, const gchar *name)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (get_source (run), name, &value);
  return g_strdup_value_contents (&value);
}

/* Returns how many of the frames follow a restart. */
static guint
pull (TestPipeline *run, guint n_frames)
{
  guint n_disconts = 0;

  for (guint i = 0; i < n_frames; i++) {
    g_autoptr (GstSample) sample = test_source_pull (run);

    n_disconts += GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (sample));
  }
  return n_disconts;
}

GST_START_TEST (test_a_wrong_value_warns_and_the_last_good_one_stays)
{
  static const gchar *const cases[][2] = { { "offset-x", "0" },
    { "offset-y", "1399" }, { "bit-depth", "9" }, { "windows", "abc" },
    { "bit-depth", "8" }, { "trigger-mode", "software" },
    { "color-filter", "rggb" }, { "cycle", "strobe=dim" },
    { "cycle", "exposure-time=900000" } };
  const gchar *name = cases[__i__][0];
  g_autoptr (TestPipeline) run = test_pipeline_new (
      MIRA " offset-y=100 ! video/x-raw,format=GRAY16_LE,width=640,height=48,"
           "framerate=30/1");
  g_autofree gchar *before = get_text (run, name), *after = NULL;
  g_autofree gchar *warning = g_strconcat (name, " keeps its last", NULL);

  pull (run, 2);
  gst_util_set_object_arg (get_source (run), name, cases[__i__][1]);
  after = get_text (run, name);
  assert_equals_string (after, before);
  assert_equals_int (pull (run, 6), 0);
  fail_unless (test_pipeline_has_warning (run, warning));
}
GST_END_TEST

static void
set_filter (TestPipeline *run, const gchar *caps)
{
  gst_util_set_object_arg (G_OBJECT (test_pipeline_get (run, "filter")), "caps",
      caps);
}

GST_START_TEST (test_values_that_are_right_only_together)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (
      MIRA " ! capsfilter name=filter caps=" SMALL
           " ! appsink name=out sync=false async=false max-buffers=1");
  g_autoptr (GstSample) sample = NULL;

  pull (run, 2);
  g_object_set (get_source (run), "offset-y", 1399, "offset-y", 200, NULL);
  pull (run, 4);

  gst_element_set_state (run->pipeline, GST_STATE_PAUSED);
  g_object_set (get_source (run), "offset-y", 1380, NULL);
  set_filter (run, "video/x-raw,width=64,height=20");
  pull (run, 6);
  sample = test_source_pull (run);
  assert_equals_int (test_sample_get_sensor (sample).offset_y, 1380);
  assert_equals_int (test_pipeline_count_warnings (run), 0);
}
GST_END_TEST

static gchar *
make_up_value (GRand *rand, GParamSpec *pspec)
{
  static const gchar *const texts[] = { "", "abc", "0:24,650:24", "0:0", "\xff",
    "GRGBIGIGGBGRIGIG", "strobe=true;strobe=false", "analogue-gain=1;",
    "exposure-time=1;exposure-time=900000", "context=a;context=b", ";;" };
  gdouble low, high, share = pow (g_rand_double (rand), 4);

  if (G_IS_PARAM_SPEC_STRING (pspec))
    return g_strdup (texts[g_rand_int_range (rand, 0, G_N_ELEMENTS (texts))]);
  if (G_IS_PARAM_SPEC_BOOLEAN (pspec))
    return g_strdup (g_rand_boolean (rand) ? "true" : "false");
  if (G_IS_PARAM_SPEC_ENUM (pspec)) {
    GEnumClass *values = G_PARAM_SPEC_ENUM (pspec)->enum_class;

    return g_strdup (
        values->values[g_rand_int_range (rand, 0, (gint) values->n_values)]
            .value_nick);
  }
  if (G_IS_PARAM_SPEC_DOUBLE (pspec)) {
    low = G_PARAM_SPEC_DOUBLE (pspec)->minimum;
    high = G_PARAM_SPEC_DOUBLE (pspec)->maximum;
    return g_strdup_printf ("%.17g", low + share * (high - low));
  }
  low = G_IS_PARAM_SPEC_INT (pspec)
      ? (gdouble) G_PARAM_SPEC_INT (pspec)->minimum
      : G_PARAM_SPEC_UINT (pspec)->minimum;
  high = G_IS_PARAM_SPEC_INT (pspec)
      ? (gdouble) G_PARAM_SPEC_INT (pspec)->maximum
      : G_PARAM_SPEC_UINT (pspec)->maximum;
  return g_strdup_printf ("%.0f", low + share * (high - low));
}

/* These rightly stop the frames, or end the stream. */
static gboolean
is_tunable (const GParamSpec *pspec)
{
  static const gchar *const others[] = { "sleep", "frame-count", "timeout",
    "capture-error", NULL };

  return (pspec->flags & GST_PARAM_MUTABLE_PLAYING) &&
      (pspec->flags & G_PARAM_WRITABLE) &&
      !g_type_is_a (GST_TYPE_BASE_SRC, pspec->owner_type) &&
      !g_strv_contains (others, pspec->name);
}

GST_START_TEST (test_no_value_ends_the_stream)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (12 + __i__);
  g_autoptr (TestPipeline) run = test_pipeline_new (
      "%s name=src device=emulator:paced=0,noise=0 ! video/x-raw,"
      "framerate=[1/1,100/1]%s",
      elements[__i__], __i__ < 3 ? ",width=64,height=48" : "");
  guint n_pspecs, n_set = 0;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (get_source (run)),
          &n_pspecs);

  pull (run, 1);
  while (n_set < (__i__ < 3 ? 300 : 80)) {
    GParamSpec *pspec = pspecs[g_rand_int_range (rand, 0, (gint) n_pspecs)];
    g_autofree gchar *value = NULL, *before = NULL, *after = NULL;
    g_autofree gchar *refusal = NULL;

    if (!is_tunable (pspec))
      continue;
    n_set++;
    value = make_up_value (rand, pspec);
    before = get_text (run, pspec->name);
    if (G_IS_PARAM_SPEC_STRING (pspec))
      g_object_set (get_source (run), pspec->name, value, NULL);
    else
      gst_util_set_object_arg (get_source (run), pspec->name, value);
    for (guint i = 0; i < 4; i++) {
      g_autoptr (GstSample) sample = test_pipeline_pull (run);

      fail_unless (sample, "%s=%s: %s", pspec->name, value,
          run->error ? run->error->message : "EOS");
    }
    after = get_text (run, pspec->name);
    refusal = g_strconcat (pspec->name, " keeps its last value", NULL);
    if (test_pipeline_has_warning (run, refusal))
      assert_equals_string (after, before);
    g_ptr_array_set_size (run->messages, 0);
  }
}
GST_END_TEST

GST_START_TEST (test_a_silent_choice_of_8_bits_warns)
{
  static const struct {
    const gchar *rest;
    gboolean warns;
  } cases[] = {
    { "! rawunpack ! rawblc level=100 ! pngenc", TRUE },
    { "! tee name=t ! video/x-raw,format=GRAY8 ! fakesink async=false t.",
        TRUE },
    { "bit-depth=8 ! rawunpack ! pngenc", FALSE },
    { "! queue ! ( identity ) ! video/x-raw,format=GRAY8", FALSE },
    { "! rawunpack", FALSE },
  };
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("mira030src device=emulator:paced=0 num-buffers=1 %s",
          cases[__i__].rest);

  test_pipeline_run_ok (run);
  assert_equals_int (test_pipeline_has_warning (run, "Set bit-depth=8"),
      cases[__i__].warns);
}
GST_END_TEST

GST_START_TEST (test_an_exposure_that_cannot_be_had_warns)
{
  static const gchar *const cases[][2] = {
    { "exposure-time=500 ! video/x-raw,framerate=5/1",
        "exposure-time=500 is raised to" },
    { "ae-max-exposure-time=500 ! video/x-raw,framerate=5/1",
        "ae-max-exposure-time=500 is raised to" },
    { "exposure-time=100000 ! video/x-raw,framerate=24/1", "is limited to" },
  };
  g_autoptr (TestPipeline) run =
      test_pipeline_new ("naneyecsrc device=emulator:paced=0 num-buffers=4 %s",
          cases[__i__][0]);

  test_pipeline_run_ok (run);
  fail_unless (test_pipeline_has_warning (run, cases[__i__][1]));
}
GST_END_TEST

static void
count (gint *counter)
{
  g_atomic_int_inc (counter);
}

GST_START_TEST (test_auto_exposure_notifies_until_it_has_settled)
{
  g_autoptr (TestPipeline) run =
      test_pipeline_new (MIRA ",noise=0,light=20 ! " SMALL);
  static gint n_notified;
  gint n_at_first;

  g_signal_connect_swapped (get_source (run), "notify::exposure-time",
      G_CALLBACK (count), &n_notified);
  pull (run, 12);
  n_at_first = g_atomic_int_get (&n_notified);
  fail_unless (n_at_first >= 2 && n_at_first < 12, "%d", n_at_first);
}
GST_END_TEST

static gpointer
trigger (gpointer run)
{
  gboolean ok = FALSE;

  g_signal_emit_by_name (get_source (run), "software-trigger", &ok);
  return GINT_TO_POINTER (ok);
}

/* The pulse would outlast the test. */
GST_START_TEST (test_a_long_pulse_holds_up_neither_queries_nor_a_stop)
{
  g_autoptr (TestPipeline) run = test_pipeline_new (MIRA
      " trigger-mode=external-width row-length=65535 exposure-time=100000000 "
      "! " SMALL);
  GThread *thread;

  test_source_wait_running (run, "src");
  thread = g_thread_new ("trigger", trigger, run);
  g_usleep (100000);
  gst_caps_unref (
      gst_pad_query_caps (GST_BASE_SRC_PAD (get_source (run)), NULL));
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  fail_if (g_thread_join (thread));
}
GST_END_TEST

GST_START_TEST (test_a_register_log_stays_until_the_first_write)
{
  g_autofree gchar *path = test_file_new ("mode.txt", "precious", -1);
  g_autofree gchar *text = NULL;

  test_pipeline_assert_error (
      test_pipeline_new ("%s device=emulator:absent register-log=%s",
          elements[__i__], path),
      "does not exist");
  fail_unless (g_file_get_contents (path, &text, NULL, NULL));
  assert_equals_string (text, "precious");
}
GST_END_TEST

GST_START_TEST (test_a_fifo_as_register_log)
{
  g_autofree gchar *path = test_file_new ("log.fifo", NULL, 0);
  g_autoptr (TestPipeline) run =
      test_pipeline_new (MIRA " register-log=%s ! " SMALL, path);
  gchar start[7] = "";
  gint reader;

  fail_if (mkfifo (path, 0600));
  test_pipeline_assert_error (test_pipeline_new (MIRA " register-log=%s", path),
      "a FIFO that nothing reads");

  reader = open (path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  pull (run, 1);
  assert_equals_int (read (reader, start, 6), 6);
  assert_equals_string (start, "WRITE ");
  close (reader);
  g_object_set (get_source (run), "exposure-time", 777.0, NULL);
  pull (run, 5);
  fail_unless (test_pipeline_has_warning (run, "has stopped reading"));
}
GST_END_TEST

GST_START_TEST (test_the_debug_log_tells_the_story)
{
  static const gchar *const story[] = { "opens a Mira220 with", "hflip=true",
    "opened the emulator", "downstream accepts", "chose video/x-raw",
    "configuring 64x48", "setting an exposure", "write 0x",
    "starting the sensor", "stopping the sensor", "was unplugged" };
  g_autofree gchar *log = NULL;
  const gchar *rest;

  test_log_begin (__i__ ? "mira220src:5" : "ams:5");
  test_pipeline_assert_error (test_pipeline_new (
                                  MIRA ",unplug=2 hflip=true ! " SMALL),
      "unplugged");
  log = test_log_end ();
  rest = log;
  for (guint i = 0; i < G_N_ELEMENTS (story); i++)
    fail_unless ((rest = strstr (rest, story[i])), "%s", story[i]);
}
GST_END_TEST

static Suite *
tuning_suite (void)
{
  Suite *suite = suite_create ("tuning");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_loop_test (tc, test_a_wrong_value_warns_and_the_last_good_one_stays,
      0, 9);
  tcase_add_test (tc, test_values_that_are_right_only_together);
  tcase_add_loop_test (tc, test_no_value_ends_the_stream, 0, 4);
  tcase_add_loop_test (tc, test_a_silent_choice_of_8_bits_warns, 0, 5);
  tcase_add_loop_test (tc, test_an_exposure_that_cannot_be_had_warns, 0, 3);
  tcase_add_test (tc, test_auto_exposure_notifies_until_it_has_settled);
  tcase_add_test (tc, test_a_long_pulse_holds_up_neither_queries_nor_a_stop);
  tcase_add_loop_test (tc, test_a_register_log_stays_until_the_first_write, 0,
      4);
  tcase_add_test (tc, test_a_fifo_as_register_log);
  tcase_add_loop_test (tc, test_the_debug_log_tells_the_story, 0, 2);
  return suite;
}

GST_CHECK_MAIN (tuning)
