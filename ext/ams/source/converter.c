/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "converter.h"

#include <gst/rawsensor/gstrawpool.h>
#include <gst/rawsensor/gstrawunpack.h>
#include <string.h>

static GstBuffer *
acquire (GstAmsConverter *converter, gsize size)
{
  GstBuffer *buffer = NULL;

  if (!converter->pool || converter->pool_size != size) {
    gst_raw_pool_clear (&converter->pool);
    converter->pool = gst_raw_pool_new (NULL, size);
    converter->pool_size = size;
    gst_buffer_pool_set_active (converter->pool, TRUE);
  }
  gst_buffer_pool_acquire_buffer (converter->pool, &buffer, NULL);
  return buffer;
}

/* The unpackers read bytes singly, or more than once. Each such read of
 * uncached memory is a bus cycle, so they get a copy of each row. */
static void
unpack_uncached (GstRawFrame *to, const GstRawFrame *from)
{
  gsize row_size = gst_raw_info_row_bytes (&from->info);
  g_autofree guint8 *copy = g_malloc (row_size);
  GstRawFrame in = { .info = from->info, .data = copy };
  GstRawFrame out = { .info = to->info };

  in.info.height = out.info.height = 1;
  for (guint y = 0; y < from->info.height; y++) {
    memcpy (copy, gst_raw_frame_row (from, y), row_size);
    out.data = gst_raw_frame_row (to, y);
    gst_raw_frame_unpack (&out, &in);
  }
}

static GstBuffer *
rewrite (GstAmsConverter *converter, GstBuffer *buffer, const GstRawInfo *from,
    const GstRawInfo *to, GError **error)
{
  g_autoptr (GstBuffer) result = acquire (converter, gst_raw_info_size (to));
  GstRawFrame in, out = { .info = *to, .buffer = result };
  gboolean ok;

  if (!gst_raw_frame_init (&in, from, buffer, error))
    return NULL;
  in.info = *from;
  ok = gst_raw_frame_map (&in, GST_MAP_READ, error) &&
      gst_raw_frame_map (&out, GST_MAP_WRITE, error);
  if (ok && gst_raw_info_is_packed (to))
    gst_raw_frame_copy (&out, &in);
  else if (ok && converter->uncached)
    unpack_uncached (&out, &in);
  else if (ok)
    gst_raw_frame_unpack (&out, &in);
  gst_raw_frame_unmap (&out);
  gst_raw_frame_unmap (&in);
  if (!ok)
    return NULL;
  gst_buffer_copy_into (result, buffer, GST_BUFFER_COPY_METADATA, 0, -1);
  return g_steal_pointer (&result);
}

GstBuffer *
gst_ams_convert (GstAmsConverter *converter, GstBuffer *buffer,
    const GstRawInfo *from, const GstRawInfo *to, GError **error)
{
  gboolean padded = from->stride != to->stride;
  GstRawSensorValues values;

  if (converter->junk_bits || from->packing != to->packing ||
      from->shift != to->shift || (padded && !converter->padding_allowed)) {
    g_autoptr (GstBuffer) captured = buffer;

    if (!(buffer = rewrite (converter, captured, from, to, error)))
      return NULL;
  } else if (padded) {
    GstRawInfo layout = *to;

    layout.stride = from->stride;
    gst_raw_buffer_add_video_meta (buffer, &layout);
  }

  gst_raw_sensor_meta_get (buffer, &values);
  GST_RAW_SENSOR_SET (&values, BIT_DEPTH, bit_depth, to->depth);
  GST_RAW_SENSOR_SET (&values, SHIFT, shift, to->shift);
  gst_raw_sensor_meta_set (buffer, &values);
  return buffer;
}

void
gst_ams_converter_clear (GstAmsConverter *converter)
{
  gst_raw_pool_clear (&converter->pool);
}
