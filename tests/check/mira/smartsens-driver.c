/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira030's and Mira130's driver and models, without an element. */

#include "config.h"

#include "sensors/mira030/descriptor.h"
#include "sensors/mira130/descriptor.h"
#include "sensors/smartsens/gain.h"

#undef GST_CAT_DEFAULT
#include "support/smartsens.h"

#include <glib/gstdio.h>
#include <math.h>

static const GstAmsDescriptor *const miras[] = { &gst_ams_mira030,
  &gst_ams_mira130 };

static GstAmsMiraModel *
model_new (const GstAmsDescriptor *mira)
{
  g_autoptr (GstAmsOptions) options = gst_ams_options_new ("");

  return mira->new_model (options);
}

/* A model on a bus that can pass for real hardware. */
typedef struct {
  GstAmsBus bus;
  GstAmsHost host;
  GstAmsMiraModel *model;
  guint n_writes;
  gboolean is_resetting;
} Bench;

static gboolean
bench_read (GstAmsBus *bus, guint16 address, guint8 *value, GError **error)
{
  GstAmsMiraModel *model = ((Bench *) bus)->model;

  *value = model->ops->read (model, address);
  return TRUE;
}

static gboolean
bench_write (GstAmsBus *bus, guint16 address, guint8 value, GError **error)
{
  Bench *bench = (Bench *) bus;

  fail_if (bench->is_resetting, "A write came within 1 ms of a reset");
  bench->is_resetting = address == 0x0103;
  bench->n_writes++;
  bench->model->ops->write (bench->model, address, value);
  return TRUE;
}

static void
bench_delay (GstAmsBus *bus, guint microseconds)
{
  if (microseconds >= 1000)
    ((Bench *) bus)->is_resetting = FALSE;
}

typedef struct {
  GError *error;
  guint n_writes;
  guint8 earlier_write; /* what became of a 0x55 from before */
  gboolean streams;
} Opening;

static Opening
open_driver (const GstAmsDescriptor *mira, const GstAmsDescriptor *chip,
    gboolean has_upload, const gchar *upload)
{
  static const GstAmsBusOps ops = { bench_read, bench_write, NULL,
    bench_delay };
  g_autofree gchar *name = g_strconcat (mira->name, "src", NULL);
  g_autoptr (GstElement) element = gst_element_factory_make (name, NULL);
  g_auto (GValue) path = G_VALUE_INIT;
  Bench bench = { { &ops, &bench.host, name, has_upload },
    .model = model_new (chip) };
  Opening opening = { 0 };
  GstAmsSensor *sensor;

  gst_ams_host_init (&bench.host, element);
  g_value_take_string (g_value_init (&path, G_TYPE_STRING),
      upload ? test_file_new ("upload.csv", upload, -1) : NULL);
  gst_ams_settings_set_by_name (bench.host.settings, "init-file", &path);
  bench.model->ops->write (bench.model, 0x3306, 0x55);

  sensor = mira->open_driver (&bench.host, &bench.bus, &opening.error);
  fail_unless_equals_int (sensor == NULL, opening.error != NULL);
  if (sensor)
    sensor->ops->free (sensor);
  opening.n_writes = bench.n_writes;
  opening.earlier_write = bench.model->ops->read (bench.model, 0x3306);
  opening.streams = bench.model->ops->is_free_running (bench.model);
  gst_ams_host_clear (&bench.host);
  g_free (bench.model);
  return opening;
}

static void
assert_refused (Opening opening, const gchar *expected)
{
  fail_unless (opening.error && strstr (opening.error->message, expected));
  g_error_free (opening.error);
}

GST_START_TEST (test_hardware_needs_an_upload)
{
  Opening opening = open_driver (miras[__i__], miras[__i__], FALSE, NULL);
  g_autofree gchar *place =
      g_strdup_printf ("save it as %s/gst-plugins-ams/%s.py",
          g_get_user_data_dir (), miras[__i__]->name);

  fail_unless_equals_int (opening.n_writes, 0);
  fail_unless (strstr (opening.error->message, place), "%s",
      opening.error->message);
  assert_refused (opening,
      __i__ ? "mira130/config_files/fullres.py"
            : "mira030/config_files/mira030_640x480");
}
GST_END_TEST;

GST_START_TEST (test_installed_upload)
{
  const GstAmsDescriptor *mira = miras[0];
  g_autofree gchar *folder =
      g_build_filename (g_get_user_data_dir (), "gst-plugins-ams", NULL);
  g_autofree gchar *path = g_build_filename (folder, "mira030.py", NULL);
  Opening needed, not_needed, overruled;

  g_mkdir_with_parents (folder, 0700);
  fail_unless (
      g_file_set_contents (path, "imager.write(0x3306, 0x77)", -1, NULL));
  needed = open_driver (mira, mira, FALSE, NULL);
  not_needed = open_driver (mira, mira, TRUE, NULL);
  overruled = open_driver (mira, mira, FALSE, "0x3306,0x11");
  g_unlink (path);

  assert_equals_int_hex (needed.earlier_write, 0x77);
  assert_equals_int_hex (not_needed.earlier_write, 0x55);
  assert_equals_int_hex (overruled.earlier_write, 0x11);
}
GST_END_TEST;

GST_START_TEST (test_other_sensors_upload_gets_no_write)
{
  const gchar *const uploads[][2] = {
    { __i__ ? "0x0103,1\n0x3D08,1" : "0x0103,1\n0x34F0,0xC0",
        miras[!__i__]->title },
    { "0x401E,2\n0x1003,2", "Mira220" },
    { "0xE000,0", "Mira050" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (uploads); i++) {
    Opening opening =
        open_driver (miras[__i__], miras[__i__], FALSE, uploads[i][0]);

    fail_unless_equals_int (opening.n_writes, 0);
    assert_refused (opening, uploads[i][1]);
  }
}
GST_END_TEST;

GST_START_TEST (test_wrong_chip_gets_no_write)
{
  Opening opening = open_driver (miras[__i__], miras[!__i__], FALSE, "1,2");

  fail_unless_equals_int (opening.n_writes, 0);
  assert_refused (opening, miras[!__i__]->title);
}
GST_END_TEST;

GST_START_TEST (test_reset)
{
  const GstAmsDescriptor *mira = miras[__i__];
  Opening alone = open_driver (mira, mira, FALSE, "0x0100,1");
  Opening set_up = open_driver (mira, mira, TRUE, NULL);
  Opening tweaked = open_driver (mira, mira, TRUE, "0x3307,1");
  Opening replaced = open_driver (mira, mira, TRUE, "0x0103,1\n0x3307,1");

  fail_if (alone.error || set_up.error || tweaked.error || replaced.error);
  fail_unless_equals_int (alone.earlier_write, 0);
  fail_unless_equals_int (set_up.earlier_write, 0x55);
  fail_unless_equals_int (tweaked.earlier_write, 0x55);
  fail_unless_equals_int (replaced.earlier_write, 0);
  fail_if (alone.streams);
}
GST_END_TEST;

GST_START_TEST (test_senseless_upload)
{
  static const gchar *const uploads[] = { "0x320C,0\n0x320D,0",
    "0x320E,0\n0x320F,0", "0x3031,0", "0x3018,0xFF" };

  for (guint i = 0; i < G_N_ELEMENTS (uploads); i++)
    assert_refused (open_driver (miras[__i__], miras[__i__], TRUE, uploads[i]),
        "cannot work");
}
GST_END_TEST;

GST_START_TEST (test_nearest_gain)
{
  static const GstAmsGainTable *const tables[] = {
    &gst_ams_mira030_analogue_gains, &gst_ams_mira030_digital_gains,
    &gst_ams_mira130_analogue_gains, &gst_ams_mira130_digital_gains
  };
  static const guint n_steps[] = { 64, 384, 154, 160 };
  const GstAmsGainTable *table = tables[__i__];

  fail_unless_equals_int (gst_ams_gain_table_find_nearest (table, -1e30), 0);
  fail_unless_equals_int (gst_ams_gain_table_find_nearest (table, INFINITY),
      n_steps[__i__] - 1);
  for (guint i = 1; i < n_steps[__i__]; i++) {
    gdouble middle = (gst_ams_gain_table_get (table, i - 1).gain +
                         gst_ams_gain_table_get (table, i).gain) /
        2;

    fail_unless_equals_int (gst_ams_gain_table_find_nearest (table,
                                middle - 1e-6),
        i - 1);
    fail_unless_equals_int (gst_ams_gain_table_find_nearest (table,
                                middle + 1e-6),
        i);
  }
}
GST_END_TEST;

static GstAmsMiraFrame
next_frame (GstAmsMiraModel *model)
{
  GstAmsMiraFrame frame = { 0 };

  fail_unless (model->ops->begin_frame (model, &frame));
  return frame;
}

/* The Mira030's datasheet, 8.3.2 and 8.4. */
GST_START_TEST (test_model_latches)
{
  g_autofree GstAmsMiraModel *model = model_new (&gst_ams_mira030);
  void (*write) (GstAmsMiraModel *, guint16, guint8) = model->ops->write;

  write (model, 0x0100, 1);
  next_frame (model);
  write (model, 0x3E09, 0x18);
  fail_unless_equals_float (next_frame (model).shot.gain, 1);
  fail_unless_equals_float (next_frame (model).shot.gain, 1.5);

  write (model, 0x3802, 1);
  write (model, 0x3812, 0x00);
  write (model, 0x3221, 0x00);
  for (guint i = 0; i < 10; i++)
    write (model, 0x5780 + i, 1);
  fail_unless (next_frame (model).hflip);
  write (model, 0x3812, 0x30);
  fail_unless (next_frame (model).hflip);
  fail_if (next_frame (model).hflip);
  fail_unless_equals_int (model->ops->read (model, 0x5788), 1);
  fail_unless_equals_int (model->ops->read (model, 0x5789), 0);
}
GST_END_TEST;

/* A driver's slips must show. */
GST_START_TEST (test_model_garbles)
{
  static const TestWrite slips[][2] = {
    { { 0x3031, 0x0C }, { 0x3018, 0x12 } },
    { { 0x3019, 0xFE }, { 0x3019, 0x0E } },
    { { 0x3211, 0x20 }, { 0x3220, 0x87 } },
    { { 0x320E, 0x01 }, { 0x320E, 0x04 } },
    { { 0x3208, 0xFF }, { 0x3031, 0x0F } },
  };

  for (guint i = 0; i < G_N_ELEMENTS (slips); i++) {
    g_autofree GstAmsMiraModel *model = model_new (miras[__i__]);

    model->ops->write (model, 0x0100, 1);
    fail_if (next_frame (model).garbled);
    model->ops->write (model, slips[i][__i__].address, slips[i][__i__].value);
    fail_unless (next_frame (model).garbled, "Slip %u does not show", i);
  }
}
GST_END_TEST;

static Suite *
smartsens_driver_suite (void)
{
  Suite *suite = suite_create ("smartsens-driver");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_hardware_needs_an_upload, 0, 2);
  tcase_add_test (tests, test_installed_upload);
  tcase_add_loop_test (tests, test_other_sensors_upload_gets_no_write, 0, 2);
  tcase_add_loop_test (tests, test_wrong_chip_gets_no_write, 0, 2);
  tcase_add_loop_test (tests, test_reset, 0, 2);
  tcase_add_loop_test (tests, test_senseless_upload, 0, 2);
  tcase_add_loop_test (tests, test_nearest_gain, 0, 4);
  tcase_add_test (tests, test_model_latches);
  tcase_add_loop_test (tests, test_model_garbles, 0, 2);
  return suite;
}

/* With a data folder of its own, as other tests need theirs empty. */
int
main (int argc, char **argv)
{
  g_autofree gchar *home = g_dir_make_tmp ("ams-data-XXXXXX", NULL);
  g_autofree gchar *folder = g_build_filename (home, "gst-plugins-ams", NULL);
  gint n_failed;

  g_setenv ("XDG_DATA_HOME", home, TRUE);
  g_setenv ("XDG_DATA_DIRS", home, TRUE);
  gst_check_init (&argc, &argv);
  n_failed = gst_check_run_suite (smartsens_driver_suite (), "smartsens_driver",
      __FILE__);
  g_rmdir (folder);
  g_rmdir (home);
  return n_failed;
}
