/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "rig.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#define PARAMETERS "/sys/module/camera_board/parameters/"
#define ROUTING "/sys/module/videodev/parameters/routing"

/* The Mira130 driver's PIXEL_RATE and HBLANK are 54 ppm from its line time. */
#define EXPOSURE_TOLERANCE_US(exposure_ns) (0.5 + 60e-6 * (exposure_ns) / 1e3)
#define GAIN_TOLERANCE 0.001

/* Where the source has only the end of a frame, it must infer the rest. */
#define TIME_TOLERANCE_US 500

/* With the habits of the vendors' uploads: the Mira220's turns the strobe on,
 * and the Mira130's makes FSYNC an output. */
static const gchar mira220_upload[] =
    "0x6006,0\n0x6012,1\n0x6006,1\n0x205D,0\n0x2063,0\n0x24DC,0\n0x205B,100\n"
    "0x102B,0x30\n0x102C,1\n0x10D7,1\n0x10D8,2\n";
static const gchar mira130_upload[] =
    "0x0103,1\n0x0100,0\n0x36E9,0x80\n0x36F9,0x80\n0x3018,0x32\n0x3019,0x0C\n"
    "0x3031,0x0A\n0x320C,0x02\n0x320D,0xEE\n0x320E,0x05\n0x320F,0x78\n"
    "0x300A,0x64\n0x3032,0xA0\n0x36FA,0x2B\n0x36E9,0x54\n0x36F9,0x50\n";

static gchar *module;
static gsize module_size;

static void
write_number (const gchar *path, guint value)
{
  gint fd = open (path, O_WRONLY | O_CLOEXEC);

  fail_unless (fd >= 0 && dprintf (fd, "%u", value) > 0, "cannot set %s", path);
  close (fd);
}

void
rig_load (const Rig *rig)
{
  g_autofree gchar *parameters =
      g_strdup_printf ("receiver=%s driver=%s", rig->receiver, rig->driver);

  write_number (ROUTING, FALSE);
  fail_if (syscall (SYS_delete_module, "camera_board", 0) && errno != ENOENT,
      "cannot unload the board: %s", g_strerror (errno));
  fail_if (syscall (SYS_init_module, module, module_size, parameters),
      "cannot load the board: %s", g_strerror (errno));
}

guint
rig_get (const gchar *parameter)
{
  g_autofree gchar *path = g_strconcat (PARAMETERS, parameter, NULL);
  g_autofree gchar *text = NULL;

  fail_unless (g_file_get_contents (path, &text, NULL, NULL), "no %s", path);
  return text[0] == 'Y' ? 1 : g_ascii_strtoull (text, NULL, 10);
}

void
rig_set (const gchar *parameter, guint value)
{
  g_autofree gchar *path = g_strconcat (PARAMETERS, parameter, NULL);

  write_number (path, value);
}

void
rig_enable_routing (void)
{
  write_number (ROUTING, TRUE);
}

gboolean
rig_is_mira130 (const Rig *rig)
{
  return strstr (rig->driver, "mira130") != NULL;
}

TestPipeline *
rig_pipeline_new (const Rig *rig, const gchar *format, ...)
{
  g_autoptr (GString) text =
      g_string_new (rig_is_mira130 (rig) ? "mira130src" : "mira220src");
  va_list args;

  g_string_append (text, " name=src ");
  if (rig->path == PATH_AMS_PI) {
    g_autofree gchar *upload = test_file_new ("upload.csv",
        rig_is_mira130 (rig) ? mira130_upload : mira220_upload, -1);

    g_string_append_printf (text, "init-file=%s ", upload);
  }
  if (rig->path == PATH_I2C_FORCE)
    g_string_append (text, "i2c-force=true ");
  va_start (args, format);
  g_string_append_vprintf (text, format, args);
  va_end (args);
  return test_pipeline_new ("%s", text->str);
}

/* In CSI-2's packing each pixel's top 8 bits have a byte to themselves. */
static guint8
get_top_bits (const GstRawFrame *frame, guint x, guint y)
{
  guint low_bits = frame->info.depth - 8;

  if (frame->info.packing == GST_RAW_PACKING_MIPI)
    return gst_raw_frame_row (frame, y)[x + x * low_bits / 8];
  return gst_raw_frame_get_count (frame, x, y) >> low_bits;
}

static struct stamp
read_stamp (const GstRawFrame *frame, guint y)
{
  struct stamp stamp;

  for (guint i = 0; i < sizeof (stamp); i++)
    ((guint8 *) &stamp)[i] = get_top_bits (frame, i, y);
  fail_unless (stamp.magic == STAMP_MAGIC, "row %u has no stamp", y);
  return stamp;
}

#define assert_field(FIELD, member, truth, tolerance) \
  fail_if (GST_RAW_SENSOR_HAS (&shot->meta, FIELD) && \
          ABS ((gdouble) shot->meta.member - (truth)) > (tolerance), \
      "the meta of frame %" G_GUINT64_FORMAT " has " #member \
      " %.3f, but the chip had %.3f", \
      shot->meta.sequence, (gdouble) shot->meta.member, (gdouble) (truth))

static void
assert_true_meta (const Shot *shot)
{
  const struct stamp *stamp = &shot->stamp;

  fail_unless_equals_int (shot->info.width, stamp->width);
  fail_unless_equals_int (shot->info.height, stamp->height);
  fail_unless_equals_int (shot->info.depth, stamp->depth);
  assert_field (EXPOSURE_TIME, exposure_time, stamp->exposure_ns / 1e3,
      EXPOSURE_TOLERANCE_US (stamp->exposure_ns));
  assert_field (ANALOGUE_GAIN, analogue_gain, stamp->analogue_gain_ppm / 1e6,
      GAIN_TOLERANCE);
  assert_field (DIGITAL_GAIN, digital_gain, stamp->digital_gain_ppm / 1e6,
      GAIN_TOLERANCE);
  assert_field (OFFSET_X, offset_x, stamp->x, 0);
  assert_field (OFFSET_Y, offset_y, stamp->y, 0);
  assert_field (HFLIP, hflip, stamp->hflip, 0);
  assert_field (VFLIP, vflip, stamp->vflip, 0);
  assert_field (STROBE, strobe, stamp->strobe, 0);
}

static void
assert_true_times (TestPipeline *run, GstBuffer *buffer, Shot *shot)
{
  g_autoptr (GstCaps) monotonic =
      gst_caps_new_empty_simple ("timestamp/x-monotonic");
  GstReferenceTimestampMeta *start =
      gst_buffer_get_reference_timestamp_meta (buffer, monotonic);
  GstClockTime readout =
      gst_element_get_base_time (run->pipeline) + GST_BUFFER_PTS (buffer);

  assert_near (readout / 1e3,
      (shot->stamp.exposure_start_ns + shot->stamp.exposure_ns) / 1e3,
      TIME_TOLERANCE_US);
  shot->has_exposure_start = start != NULL;
  if (start)
    assert_near (start->timestamp / 1e3, shot->stamp.exposure_start_ns / 1e3,
        TIME_TOLERANCE_US);
}

Shot
rig_pull (TestPipeline *run)
{
  g_autoptr (GstSample) sample = test_source_pull (run);
  GstBuffer *buffer = gst_sample_get_buffer (sample);
  Shot shot = { .meta = test_sample_get_sensor (sample),
    .discont = GST_BUFFER_IS_DISCONT (buffer) };
  GstRawFrame frame;

  fail_unless (
      gst_raw_info_from_caps (&shot.info, gst_sample_get_caps (sample), NULL));
  fail_unless (gst_raw_frame_init (&frame, &shot.info, buffer, NULL));
  fail_unless (gst_raw_frame_map (&frame, GST_MAP_READ, NULL));
  shot.info = frame.info;
  shot.stamp = read_stamp (&frame, 0);
  fail_unless_equals_int (read_stamp (&frame, shot.info.height - 1).number,
      shot.stamp.number);
  shot.brightness = get_top_bits (&frame, shot.info.width - 1, 1) / 255.0;
  gst_raw_frame_unmap (&frame);

  GST_INFO ("frame %" G_GUINT64_FORMAT " is the chip's %u: %u ns, trigger %u",
      shot.meta.sequence, shot.stamp.number, shot.stamp.exposure_ns,
      shot.stamp.trigger);
  assert_true_meta (&shot);
  assert_true_times (run, buffer, &shot);
  return shot;
}

Shot
rig_pull_many (TestPipeline *run, guint n_frames)
{
  while (--n_frames > 0)
    rig_pull (run);
  return rig_pull (run);
}

void
rig_assert_no_warning (TestPipeline *run)
{
  g_autoptr (GError) warning = NULL;

  if (!test_pipeline_has_warning (run, ""))
    return;
  for (guint i = 0; !warning; i++) {
    if (GST_MESSAGE_TYPE (run->messages->pdata[i]) == GST_MESSAGE_WARNING)
      gst_message_parse_warning (run->messages->pdata[i], &warning, NULL);
  }
  ck_abort_msg ("a warning: %s", warning->message);
}

/* The guest's clock leaps while it waits for a file of the host, so all that
 * the tests need is read before the first one. */
static void
read_everything (void)
{
  static const gchar *const plugins[] = { "coreelements", "app", "ams",
    "rawisp" };
  g_autofree gchar *tool = NULL;

  if (!g_file_get_contents (g_getenv ("CAMERA_BOARD"), &module, &module_size,
          NULL))
    g_error ("Start this through run-board.");
  g_file_get_contents (CHECK_TOOL, &tool, NULL, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (plugins); i++)
    gst_object_unref (gst_plugin_load_by_name (plugins[i]));
  mlockall (MCL_CURRENT);
  munlockall ();
}

static Suite *
drivers_suite (void)
{
  static const struct {
    const gchar *name;
    void (*add_tests) (TCase *tcase);
  } files[] = { { "receivers", add_receiver_tests },
    { "habits", add_habit_tests }, { "pins", add_pin_tests },
    { "handover", add_handover_tests }, { "triggers", add_trigger_tests },
    { "cycles", add_cycle_tests }, { "self-check", add_self_check_tests } };
  Suite *suite = suite_create ("drivers");

  read_everything ();
  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    TCase *tcase = tcase_create (files[i].name);

    suite_add_tcase (suite, tcase);
    files[i].add_tests (tcase);
  }
  return suite;
}

GST_CHECK_MAIN (drivers);
