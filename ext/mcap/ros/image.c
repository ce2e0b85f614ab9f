/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "image.h"

#include <stdio.h>

/* The first row with a format names it in what we write. */
static const struct {
  const gchar *encoding;
  const gchar *format;
  guint pixel_bytes;
} video_encodings[] = {
  { "mono8", "GRAY8", 1 },
  { "mono16", "GRAY16_LE", 2 },
  { "rgb8", "RGB", 3 },
  { "bgr8", "BGR", 3 },
  { "rgba8", "RGBA", 4 },
  { "bgra8", "BGRA", 4 },
  { "rgba16", "RGBA64_LE", 8 },
  { "bgra16", "BGRA64_LE", 8 },
  { "yuv422", "UYVY", 2 },
  { "yuv422_yuy2", "YUY2", 2 },
  { "uyvy", "UYVY", 2 },
  { "yuyv", "YUY2", 2 },
  /* OpenCV's types, in its order of colours. */
  { "8UC1", "GRAY8", 1 },
  { "16UC1", "GRAY16_LE", 2 },
  { "8UC3", "BGR", 3 },
  { "8UC4", "BGRA", 4 },
};

static gboolean
set_video_layout (RosImageLayout *layout, const GstStructure *s,
    const gchar *format)
{
  GstRawInfo limits = { 0 };
  gint width = 0, height = 0;
  guint i = 0;

  while (i < G_N_ELEMENTS (video_encodings) &&
      !g_str_equal (format, video_encodings[i].format))
    i++;
  gst_structure_get_int (s, "width", &width);
  gst_structure_get_int (s, "height", &height);
  if (i == G_N_ELEMENTS (video_encodings) ||
      !gst_raw_info_set_size (&limits, width, height, NULL))
    return FALSE;

  *layout = (RosImageLayout){ .width = width,
    .height = height,
    .has_words = g_str_has_suffix (format, "_LE") };
  g_strlcpy (layout->encoding, video_encodings[i].encoding, ROS_ENCODING_SIZE);
  if (g_str_has_prefix (layout->encoding, "yuv422"))
    width = GST_ROUND_UP_2 (width);
  layout->row_bytes = (gsize) width * video_encodings[i].pixel_bytes;
  layout->default_stride = GST_ROUND_UP_4 (layout->row_bytes);
  return TRUE;
}

gboolean
ros_image_layout_from_caps (RosImageLayout *layout, const GstCaps *caps,
    GError **error)
{
  const GstStructure *s =
      gst_caps_is_fixed (caps) ? gst_caps_get_structure (caps, 0) : NULL;
  const gchar *format = s ? gst_structure_get_string (s, "format") : NULL;
  GstRawInfo info;
  guint bits;

  if (format && gst_structure_has_name (s, "video/x-raw") &&
      set_video_layout (layout, s, format))
    return TRUE;
  if (!gst_raw_info_from_caps (&info, caps, error))
    return FALSE;

  *layout = (RosImageLayout){ .width = info.width,
    .height = info.height,
    .has_words = info.packing == GST_RAW_PACKING_16,
    .row_bytes = gst_raw_info_row_bytes (&info),
    .default_stride = gst_raw_info_default_stride (&info) };
  bits = layout->has_words ? 16 : 8;
  /* ROS has no packed encoding, and any of its own would show a wrong picture.
   */
  if (gst_raw_info_is_packed (&info))
    g_strlcpy (layout->encoding, format, ROS_ENCODING_SIZE);
  else if (info.mosaic == GST_RAW_MOSAIC_RGBIR)
    g_snprintf (layout->encoding, ROS_ENCODING_SIZE, "%uUC1", bits);
  else
    g_snprintf (layout->encoding, ROS_ENCODING_SIZE, "bayer_%.4s%u", format,
        bits);
  return TRUE;
}

GByteArray *
ros_image_serialize_head (const RosImageLayout *layout, gsize step,
    guint64 stamp_ns, const gchar *frame_id)
{
  GByteArray *out = cdr_message_new ();

  cdr_put_header (out, stamp_ns, frame_id);
  cdr_put_uint32 (out, layout->height);
  cdr_put_uint32 (out, layout->width);
  cdr_put_string (out, layout->encoding);
  mcap_put_uint (out, FALSE, 1); /* is_bigendian */
  cdr_put_uint32 (out, step);
  cdr_put_uint32 (out, step * layout->height);
  return out;
}

gboolean
ros_image_parse (RosImage *image, CdrReader reader, GError **error)
{
  g_autofree gchar *encoding = NULL;

  image->stamp_ns = cdr_take_header (&reader);
  image->height = cdr_take_uint32 (&reader);
  image->width = cdr_take_uint32 (&reader);
  encoding =
      mcap_cursor_to_text (cdr_take_string (&reader), ROS_ENCODING_SIZE - 1);
  image->big_endian = cdr_take_uint8 (&reader) != 0;
  image->step = cdr_take_uint32 (&reader);
  image->pixels = mcap_take (&reader.cursor, cdr_take_uint32 (&reader));
  if (reader.cursor.failed || !encoding) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
        "The message is damaged.");
    return FALSE;
  }
  g_strlcpy (image->encoding, encoding, ROS_ENCODING_SIZE);
  return TRUE;
}

static GstStructure *
guess_format (const gchar *encoding)
{
  gchar order[5] = "", bits[4] = "";
  g_autofree gchar *bayer = NULL;
  GstRawInfo info;

  for (guint i = 0; i < G_N_ELEMENTS (video_encodings); i++) {
    if (g_str_equal (encoding, video_encodings[i].encoding))
      return gst_structure_new ("video/x-raw", "format", G_TYPE_STRING,
          video_encodings[i].format, NULL);
  }
  if (sscanf (encoding, "bayer_%4[rgb]%3s", order, bits) == 2)
    bayer = g_str_equal (bits, "8") ? g_strdup (order)
                                    : g_strconcat (order, bits, "le", NULL);
  /* No encoding tells an RGB-IR pattern. */
  if (!gst_raw_info_init_from_name (&info, bayer ? bayer : encoding) ||
      info.mosaic == GST_RAW_MOSAIC_RGBIR)
    return NULL;
  return gst_raw_info_to_format_structure (&info);
}

GstCaps *
ros_image_guess_caps (const RosImage *image, GError **error)
{
  GstRawInfo limits = { 0 };
  GstStructure *s;

  if (!gst_raw_info_set_size (&limits, image->width, image->height, error))
    return NULL;
  s = guess_format (image->encoding);
  if (!s) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "The encoding \"%s\" is not supported. Grey and Bayer of 8 and 16 "
        "bits, RGB and YUV 4:2:2 are.",
        image->encoding);
    return NULL;
  }
  gst_structure_set (s, "width", G_TYPE_INT, (gint) image->width, "height",
      G_TYPE_INT, (gint) image->height, "framerate", GST_TYPE_FRACTION, 0, 1,
      NULL);
  return gst_caps_new_full (s, NULL);
}

gboolean
ros_image_check (const RosImage *image, const RosImageLayout *layout,
    GError **error)
{
  if (image->width == layout->width && image->height == layout->height &&
      image->step >= layout->row_bytes && image->step <= GST_RAW_MAX_STRIDE &&
      (guint64) image->step * (image->height - 1) + layout->row_bytes <=
          image->pixels.size)
    return TRUE;
  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
      "%" G_GSIZE_FORMAT " bytes with a step of %u do not make a %ux%u image "
      "of %s.",
      image->pixels.size, image->step, layout->width, layout->height,
      layout->encoding);
  return FALSE;
}

GstMemory *
ros_image_copy_pixels (const RosImage *image, const RosImageLayout *layout)
{
  gsize stride = layout->default_stride;
  gsize size = stride * layout->height;
  guint8 *data = g_try_malloc (size);

  if (!data)
    return NULL;
  for (gsize y = 0; y < layout->height; y++) {
    gsize offset = y * image->step;
    gsize n = stride == image->step ? MIN (stride, image->pixels.size - offset)
                                    : layout->row_bytes;
    guint8 *row = data + y * stride;

    memcpy (row, image->pixels.data + offset, n);
    memset (row + n, 0, stride - n);
    if (image->big_endian && layout->has_words) {
      for (gsize x = 0; x < layout->row_bytes; x += 2)
        GST_WRITE_UINT16_LE (row + x, GST_READ_UINT16_BE (row + x));
    }
  }
  return gst_memory_new_wrapped (0, data, size, 0, size, data, g_free);
}
