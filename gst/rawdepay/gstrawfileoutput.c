/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawfileoutput.h"

#include <gst/rawsensor/gstrawerror.h>
#include <gst/rawsensor/gstrawpool.h>

GST_DEBUG_CATEGORY_EXTERN (raw_sensor_parse_debug);
#define GST_CAT_DEFAULT raw_sensor_parse_debug

gboolean
gst_raw_file_output_negotiate (GstRawFileOutput *self, GstBaseParse *parse,
    const GstRawInfo *file, GError **error)
{
  GstPad *srcpad = GST_BASE_PARSE_SRC_PAD (parse);
  g_autoptr (GstCaps) caps = NULL;
  g_autoptr (GstCaps) accepted = NULL;
  GstRawInfo output;

  gst_raw_file_info_to_output (file, &output);
  if (self->pool && output.width == self->info.width &&
      output.height == self->info.height && output.depth == self->info.depth)
    return TRUE;

  caps = gst_raw_info_to_caps (&output);
  accepted = gst_pad_peer_query_caps (srcpad, caps);
  if (gst_caps_is_empty (accepted)) {
    g_propagate_error (error, gst_raw_error_new_refused_caps (srcpad, caps));
    return FALSE;
  }
  GST_INFO_OBJECT (parse, "putting out %" GST_PTR_FORMAT, caps);
  gst_pad_set_caps (srcpad, caps);
  self->info = output;
  gst_raw_pool_clear (&self->pool);
  self->pool = gst_raw_pool_new_active (caps, gst_raw_info_size (&output));
  return TRUE;
}

static void
set_time (GstBuffer *out, const GstRawInfo *info, guint64 index)
{
  GST_BUFFER_PTS (out) = GST_BUFFER_DTS (out) =
      gst_raw_file_frame_time (info, index);
  if (info->fps_n > 0)
    GST_BUFFER_DURATION (out) =
        gst_raw_file_frame_time (info, index + 1) - GST_BUFFER_PTS (out);
}

/* What a source said of a frame stays true, but for levels of another depth. */
static void
keep_metas (GstRawFrame *out, GstBuffer *in)
{
  GstReferenceTimestampMeta *time;
  GstRawSensorValues source;
  gpointer state = NULL;

  gst_raw_sensor_meta_get (in, &source);
  if (source.bit_depth != out->info.depth)
    source.known &= ~(GST_RAW_FIELD_BLACK_LEVEL | GST_RAW_FIELD_WHITE_LEVEL);
  gst_raw_sensor_values_merge (&source, &out->sensor);
  out->sensor = source;
  while ((time = (gpointer) gst_buffer_iterate_meta_filtered (in, &state,
              GST_REFERENCE_TIMESTAMP_META_API_TYPE)))
    gst_buffer_add_reference_timestamp_meta (out->buffer, time->reference,
        time->timestamp, time->duration);
}

gboolean
gst_raw_file_output_fill (GstRawFileOutput *self, GstBaseParseFrame *frame,
    const GstRawFileInput *input, const GstRawFileFrames *frames,
    const GstRawFrame *rows, GError **error)
{
  guint64 index = rows->sensor.sequence;
  GstRawFrame out;

  if (gst_buffer_pool_acquire_buffer (self->pool, &frame->out_buffer, NULL) !=
      GST_FLOW_OK) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "There is not enough memory for a frame of %ux%u.", self->info.width,
        self->info.height);
    return FALSE;
  }
  if (!gst_raw_frame_init (&out, &self->info, frame->out_buffer, error) ||
      !gst_raw_frame_map (&out, GST_MAP_WRITE, error))
    return FALSE;
  gst_raw_file_convert (&out, rows, frames->is_big_endian);
  gst_raw_frame_unmap (&out);

  gst_buffer_copy_into (out.buffer, frame->buffer,
      GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  GST_BUFFER_OFFSET (out.buffer) = index;
  GST_BUFFER_OFFSET_END (out.buffer) = index + 1;
  if (!input->has_time)
    set_time (out.buffer, &frames->info, index);

  out.sensor = rows->sensor;
  if (input->kind == GST_RAW_INPUT_FRAMES)
    keep_metas (&out, frame->buffer);
  gst_raw_frame_note_depth (&out);
  if (rows->info.height < out.info.height) {
    GST_RAW_SENSOR_SET (&out.sensor, ROWS_MISSING, rows_missing,
        out.info.height - rows->info.height);
    GST_BUFFER_FLAG_SET (out.buffer, GST_BUFFER_FLAG_CORRUPTED);
  }
  gst_raw_sensor_meta_set (out.buffer, &out.sensor);
  return TRUE;
}

void
gst_raw_file_output_forget_caps (GstRawFileOutput *self)
{
  self->info.width = 0;
}

void
gst_raw_file_output_clear (GstRawFileOutput *self)
{
  gst_raw_pool_clear (&self->pool);
}
