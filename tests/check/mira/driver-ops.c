/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the Mira drivers tell the source while they stream. */

#include "config.h"

#include "emulator/mira-link.h"
#include "sensors/mira030/descriptor.h"
#include "sensors/mira130/descriptor.h"
#include "sensors/mira220/descriptor.h"

#undef GST_CAT_DEFAULT
#include "support/smartsens.h"

static struct {
  GstElement *element;
  GstAmsHost host;
  GstAmsMiraEmulator *emulator;
  GstAmsBus *bus;
  GstAmsSensor *sensor;
  GstAmsMode mode;
} bench;

/* Takes "name=value", or "" for nothing. */
static void
set (const gchar *setting)
{
  g_auto (GStrv) parts = g_strsplit (setting, "=", 2);
  g_auto (GValue) value = G_VALUE_INIT;

  if (!parts[0])
    return;
  gst_util_set_object_arg (G_OBJECT (bench.element), parts[0], parts[1]);
  g_object_get_property (G_OBJECT (bench.element), parts[0], &value);
  gst_ams_settings_set_by_name (bench.host.settings, parts[0], &value);
}

static void
start (const GstAmsDescriptor *mira, const gchar *setting)
{
  g_autoptr (GstAmsOptions) options = gst_ams_options_new ("");
  g_autofree gchar *name = g_strconcat (mira->name, "src", NULL);
  GstAmsSensor *sensor;

  bench.element = gst_element_factory_make (name, NULL);
  gst_ams_host_init (&bench.host, bench.element);
  set (setting);
  bench.emulator = gst_ams_mira_emulator_new (mira->new_model, options, NULL);
  bench.bus = gst_ams_emulated_bus_new (&bench.host, bench.emulator);
  bench.sensor = sensor = mira->open_driver (&bench.host, bench.bus, NULL);
  bench.mode = (GstAmsMode){ .info = { .width = 640,
                                 .height = 400,
                                 .depth = 10,
                                 .fps_n = 47,
                                 .fps_d = 1 } };
  fail_unless (sensor->ops->plan (sensor, &bench.mode, NULL));
  fail_unless (sensor->ops->configure (sensor, &bench.mode, NULL));
  fail_unless (sensor->ops->start (sensor, NULL));
}

static void
tear_down (void)
{
  bench.sensor->ops->free (bench.sensor);
  gst_ams_bus_free (bench.bus);
  gst_ams_mira_emulator_free (bench.emulator);
  gst_ams_host_clear (&bench.host);
  gst_object_unref (bench.element);
}

static const GstAmsDescriptor *const miras[] = { &gst_ams_mira030,
  &gst_ams_mira130, &gst_ams_mira220 };

GST_START_TEST (test_period_is_the_chips)
{
  GstAmsFrameTiming timing = { 0 };
  GstAmsMiraPicture picture;

  start (miras[__i__], "");
  bench.sensor->ops->get_timing (bench.sensor, &timing);
  fail_unless (gst_ams_mira_emulator_next (bench.emulator, &picture));
  assert_near (timing.period_us, picture.frame.period_s * 1e6, 0.001);
  assert_near (timing.period_us, 1e6 / 47, 15);
}
GST_END_TEST;

static const struct {
  const GstAmsDescriptor *mira;
  const gchar *setting;
  const gchar *name;
  const gchar *refusal;
} cycles[] = {
  { &gst_ams_mira030, "", "strobe" },
  { &gst_ams_mira030, "", "digital-gain" },
  { &gst_ams_mira030, "", "context", "no contexts" },
  { &gst_ams_mira130, "", "strobe" },
  { &gst_ams_mira130, "hdr=true", "exposure-time" },
  { &gst_ams_mira130, "hdr=true", "strobe", "hdr=false" },
  { &gst_ams_mira220, "", "context" },
  { &gst_ams_mira220, "", "digital-gain", "has none" },
  { &gst_ams_mira220, "trigger-mode=external", "exposure-time" },
  { &gst_ams_mira220, "trigger-mode=external-width", "exposure-time",
      "pulses" },
};

GST_START_TEST (test_can_cycle)
{
  g_autoptr (GError) error = NULL;

  start (cycles[__i__].mira, cycles[__i__].setting);
  fail_unless_equals_int (bench.sensor->ops->can_cycle (bench.sensor,
                              cycles[__i__].name, &error),
      cycles[__i__].refusal == NULL);
  fail_if (error && !strstr (error->message, cycles[__i__].refusal));
}
GST_END_TEST;

static const struct {
  const GstAmsDescriptor *mira;
  const gchar *setting;
} wrong_values[] = {
  { &gst_ams_mira220, "offset-x=0" },
  { &gst_ams_mira220, "offset-y=1399" },
  { &gst_ams_mira220, "windows=abc" },
  { &gst_ams_mira220, "context-b-windows=0:10" },
  { &gst_ams_mira220, "row-length=100" },
  { &gst_ams_mira220, "black-level=500" },
  { &gst_ams_mira220, "statistics=only" },
  { &gst_ams_mira030, "offset-x=8" },
  { &gst_ams_mira030, "black-level=2000" },
  { &gst_ams_mira130, "lanes=3" },
  { &gst_ams_mira130, "binning=2" },
};

/* The source asks plan() before it stops the stream for a new value. */
GST_START_TEST (test_plan_refuses_what_configure_would)
{
  g_autoptr (GError) error = NULL;
  GstAmsMiraPicture picture;

  start (wrong_values[__i__].mira, "");
  set (wrong_values[__i__].setting);
  fail_if (bench.sensor->ops->plan (bench.sensor, &bench.mode, &error));
  fail_unless (
      g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS));
  fail_unless (gst_ams_mira_emulator_next (bench.emulator, &picture));
  fail_if (picture.frame.garbled);
}
GST_END_TEST;

static Suite *
driver_ops_suite (void)
{
  Suite *suite = suite_create ("driver-ops");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_checked_fixture (tests, NULL, tear_down);
  tcase_add_loop_test (tests, test_period_is_the_chips, 0,
      G_N_ELEMENTS (miras));
  tcase_add_loop_test (tests, test_can_cycle, 0, G_N_ELEMENTS (cycles));
  tcase_add_loop_test (tests, test_plan_refuses_what_configure_would, 0,
      G_N_ELEMENTS (wrong_values));
  return suite;
}

GST_CHECK_MAIN (driver_ops);
