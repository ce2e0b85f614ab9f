/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "rig.h"

#include <math.h>
#include <string.h>

Rig *
rig_new (const gchar *properties, const gchar *from, guint width, guint height,
    const gchar *to)
{
  g_autofree gchar *description = g_strconcat ("rawdevelop ", properties, NULL);
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_parse_launch (description, NULL));
  Rig *rig = g_new0 (Rig, 1);

  rig->harness = gst_harness_new_with_element (element, "sink", "src");
  rig->bus = gst_bus_new ();
  gst_element_set_bus (element, rig->bus);
  if (to)
    gst_harness_set_sink_caps (rig->harness,
        gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING, to, NULL));

  fail_unless (gst_raw_info_init_from_name (&rig->info, from));
  fail_unless (gst_raw_info_set_size (&rig->info, width, height, NULL));
  rig->info.fps_n = 30;
  rig->counts = g_new0 (guint16, (gsize) width * height);
  return rig;
}

static void
release_picture (Rig *rig)
{
  if (rig->picture.buffer)
    gst_video_frame_unmap (&rig->picture);
  rig->picture.buffer = NULL;
}

void
rig_free (Rig *rig)
{
  release_picture (rig);
  gst_bus_set_flushing (rig->bus, TRUE);
  gst_harness_teardown (rig->harness);
  gst_object_unref (rig->bus);
  g_free (rig->counts);
  g_free (rig);
}

void
rig_set (Rig *rig, const gchar *property, const gchar *value)
{
  gst_util_set_object_arg (G_OBJECT (rig->harness->element), property, value);
}

gdouble
rig_get_double (Rig *rig, const gchar *property)
{
  gdouble value;

  g_object_get (rig->harness->element, property, &value, NULL);
  return value;
}

void
rig_fill (Rig *rig, guint first_row, const guint *counts)
{
  for (guint y = first_row; y < rig->info.height; y++) {
    for (guint x = 0; x < rig->info.width; x++) {
      gchar color[] = { gst_raw_info_color_at (&rig->info, x, y), '\0' };

      rig->counts[y * rig->info.width + x] =
          counts[strcspn ("RGBI", color) % 4];
    }
  }
}

void
rig_add_noise (Rig *rig, guint amplitude, guint seed)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);

  for (guint i = 0; i < rig->info.width * rig->info.height; i++)
    rig->counts[i] += g_rand_int_range (rand, 0, amplitude + 1);
}

/* It ends with the last pixel, and its padding is white. */
static GstBuffer *
make_buffer (const Rig *rig)
{
  const GstRawInfo *info = &rig->info;
  gsize size =
      info->stride * (info->height - 1) + gst_raw_info_row_bytes (info);
  guint8 *data = memset (g_malloc (size), 0xFF, size);
  GstBuffer *buffer = gst_buffer_new_wrapped (data, size);

  for (guint i = 0; i < info->width * info->height; i++) {
    guint8 *row = data + i / info->width * info->stride;

    if (info->packing == GST_RAW_PACKING_8)
      row[i % info->width] = rig->counts[i];
    else
      ((guint16 *) row)[i % info->width] = rig->counts[i] << info->shift;
  }
  if (info->stride != gst_raw_info_default_stride (info))
    gst_raw_buffer_add_video_meta (buffer, info);
  if (rig->sensor.known)
    gst_raw_sensor_meta_set (buffer, &rig->sensor);
  GST_BUFFER_FLAG_SET (buffer, rig->flags);
  return buffer;
}

GstFlowReturn
rig_push (Rig *rig)
{
  g_autoptr (GstCaps) caps = gst_raw_info_to_caps (&rig->info);
  g_autoptr (GstCaps) before = gst_pad_get_current_caps (rig->harness->srcpad);

  release_picture (rig);
  if (!before)
    gst_harness_set_src_caps (rig->harness, gst_caps_ref (caps));
  else if (!gst_caps_is_equal (caps, before))
    gst_harness_push_event (rig->harness, gst_event_new_caps (caps));
  return gst_harness_push (rig->harness, make_buffer (rig));
}

void
rig_develop (Rig *rig)
{
  g_autoptr (GstBuffer) buffer = NULL;
  g_autoptr (GstCaps) caps = NULL;
  GstVideoInfo info;

  fail_unless_equals_int (rig_push (rig), GST_FLOW_OK);
  buffer = gst_harness_pull (rig->harness);
  caps = gst_pad_get_current_caps (rig->harness->sinkpad);
  fail_unless (gst_video_info_from_caps (&info, caps));
  fail_unless (
      gst_video_frame_map (&rig->picture, &info, buffer, GST_MAP_READ));
}

void
rig_assert_error (Rig *rig, const gchar *expected)
{
  g_autoptr (GstMessage) message = NULL;
  g_autoptr (GError) error = NULL;

  fail_unless_equals_int (rig_push (rig), GST_FLOW_ERROR);
  message = gst_bus_pop_filtered (rig->bus, GST_MESSAGE_ERROR);
  fail_unless (message);
  gst_message_parse_error (message, &error, NULL);
  fail_unless (strstr (error->message, expected), "%s", error->message);
}

void
rig_assert_warning (Rig *rig, const gchar *expected)
{
  g_autoptr (GstMessage) message =
      gst_bus_pop_filtered (rig->bus, GST_MESSAGE_WARNING);
  g_autoptr (GError) warning = NULL;

  fail_unless (message);
  gst_message_parse_warning (message, &warning, NULL);
  fail_unless (strstr (warning->message, expected), "%s", warning->message);
}

/* GStreamer's own unpacker reads the format: alpha, then three channels. */
gdouble
rig_value (const Rig *rig, guint x, guint y, guint color)
{
  const GstVideoFrame *picture = &rig->picture;
  const GstVideoFormatInfo *format = picture->info.finfo;
  guint channel = GST_VIDEO_FORMAT_INFO_IS_GRAY (format) ? 1 : 1 + color;
  gpointer planes[GST_VIDEO_MAX_PLANES] = { (guint8 *) picture->data[0] +
    x * format->pixel_stride[0] };
  union {
    guint8 bytes[4];
    guint16 words[4];
    guint64 alignment;
  } pixel;

  format->unpack_func (format, GST_VIDEO_PACK_FLAG_NONE, &pixel, planes,
      picture->info.stride, 0, y, 1);
  if (format->depth[0] == 8) {
    g_assert_cmpuint (pixel.bytes[0], ==, G_MAXUINT8);
    return pixel.bytes[channel];
  }
  g_assert_cmpuint (pixel.words[0], ==, G_MAXUINT16);
  return pixel.words[channel] / 257.0;
}

void
rig_assert_color (const Rig *rig, guint x, guint y, gdouble red, gdouble green,
    gdouble blue)
{
  const gdouble expected[] = { red, green, blue };

  for (guint c = 0; c < 3; c++) {
    gdouble value = rig_value (rig, x, y, c);

    if (fabs (value - expected[c]) > 1)
      ck_abort_msg ("colour %u at (%u, %u) of %ux%u is %g, not %g", c, x, y,
          rig->info.width, rig->info.height, value, expected[c]);
  }
}

gboolean
rig_pictures_are_equal (const Rig *a, const Rig *b)
{
  gsize size = a->picture.info.size;

  return size == b->picture.info.size &&
      memcmp (a->picture.data[0], b->picture.data[0], size) == 0;
}

gdouble
srgb (gdouble light)
{
  if (light <= 0.0031308)
    return 255 * 12.92 * MAX (light, 0);
  return 255 * (1.055 * pow (MIN (light, 1), 1 / 2.4) - 0.055);
}
