/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawfileinput.h"
#include "gstrawfileformat.h"
#include "gstrawpgmstream.h"

#include <gst/video/video.h>

GST_DEBUG_CATEGORY_EXTERN (raw_sensor_parse_debug);
#define GST_CAT_DEFAULT raw_sensor_parse_debug

static gboolean
skips_bytes (const GstRawFileLayout *layout)
{
  return layout->stride > 0 || layout->header_bytes > 0 ||
      layout->trailer_bytes > 0;
}

/* A caps filter after filesrc describes frames too, but its buffers are cut
 * anywhere, and the file's rows have none of GStreamer's padding. */
static GstRawInputKind
choose_for_video (GstRawFileInput *self, GstBuffer *buffer,
    GstRawFileFrames *frames, gchar **warning, GError **error)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  GstRawInputVideo video = self->video;
  guint64 video_bytes = (guint64) video.stride * video.height;
  gsize size = gst_buffer_get_size (buffer);
  gboolean is_frame = meta || (self->has_time && size / video_bytes == 1);

  if (meta && meta->stride[0] > 0)
    video.stride = meta->stride[0];
  else if (!is_frame && size != video_bytes)
    video.stride = 0;
  if (!gst_raw_file_layout_resolve (self->layout, &video, frames, error))
    return GST_RAW_INPUT_UNKNOWN;
  *warning = gst_raw_file_layout_find_conflict (self->layout, &video, frames);
  return is_frame && frames->offset_bytes == 0 &&
          gst_raw_input_video_holds (&video, frames)
      ? GST_RAW_INPUT_FRAMES
      : GST_RAW_INPUT_BYTES;
}

static GstRawInputKind
choose_for_file (GstRawFileInput *self, GstBuffer *buffer,
    GstRawFileFrames *frames, GError **error)
{
  const GstRawFileLayout *layout = self->layout;
  gboolean could_be_pgm;

  if (!gst_raw_file_layout_resolve (layout, NULL, frames, error))
    return GST_RAW_INPUT_UNKNOWN;
  could_be_pgm =
      !skips_bytes (layout) && !gst_raw_info_is_packed (&frames->info);
  if (frames->info.width > 0) {
    if (!could_be_pgm || !gst_raw_pgm_stream_has_header (buffer))
      return GST_RAW_INPUT_BYTES;
  } else if (!could_be_pgm || layout->width > 0 || layout->height > 0 ||
      (frames->info.depth == 0 && layout->shift > 0)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, "%s",
        frames->info.depth > 0
            ? "A headerless file does not tell its size. Set width and height."
            : "width, height, stride, shift, frame-header and frame-trailer "
              "describe a headerless file. Set format too, or leave them unset "
              "to read PGM.");
    return GST_RAW_INPUT_UNKNOWN;
  }
  frames->info.width = frames->info.height = 0;
  frames->is_big_endian = FALSE; /* as the reader gives them */
  return GST_RAW_INPUT_PGM;
}

static void
log_choice (GstRawFileInput *self, const GstRawFileFrames *frames)
{
  g_autofree gchar *name = NULL;

  if (self->kind == GST_RAW_INPUT_PGM) {
    GST_INFO_OBJECT (self->parse, "reading PGM pictures");
    return;
  }
  name = gst_raw_file_format_name (&frames->info, frames->is_big_endian);
  GST_INFO_OBJECT (self->parse,
      "reading %s, %ux%u, stride %" G_GSIZE_FORMAT
      ", from the properties%s; %s",
      name, frames->info.width, frames->info.height, frames->info.stride,
      self->video.width > 0 ? " and the input's caps" : "",
      self->kind == GST_RAW_INPUT_FRAMES ? "each buffer is a frame"
                                         : "cutting frames from the bytes");
}

/* While the base class pulls, a caps filter sends no event. */
static void
ask_for_caps (GstRawFileInput *self)
{
  g_autoptr (GstCaps) caps =
      gst_pad_peer_query_caps (GST_BASE_PARSE_SINK_PAD (self->parse), NULL);

  if (gst_caps_is_fixed (caps))
    gst_raw_input_video_from_caps (&self->video, caps);
}

/* Returns 0 if it is not known. */
static guint64
find_file_bytes (GstRawFileInput *self, GstBuffer *first)
{
  GstPad *sinkpad = GST_BASE_PARSE_SINK_PAD (self->parse);
  gint64 size;

  /* A demuxer may pass the query on, and a decoder's file is another size. */
  if (self->has_time)
    return 0;
  if (gst_pad_peer_query_duration (sinkpad, GST_FORMAT_BYTES, &size) &&
      size > 0)
    return size;
  /* multifilesrc counts in buffers, and each is a file. */
  if (self->layout->offset_bytes == 0 &&
      gst_pad_peer_query_position (sinkpad, GST_FORMAT_BUFFERS, NULL))
    return gst_buffer_get_size (first);
  return 0;
}

gboolean
gst_raw_file_input_set_caps (GstRawFileInput *self, const GstCaps *caps)
{
  gboolean was_video = self->video.width > 0;

  GST_DEBUG_OBJECT (self->parse, "the input is %" GST_PTR_FORMAT, caps);
  gst_raw_input_video_from_caps (&self->video, caps);
  if (!was_video && self->video.width == 0)
    return FALSE;
  self->kind = GST_RAW_INPUT_UNKNOWN;
  return TRUE;
}

gboolean
gst_raw_file_input_choose (GstRawFileInput *self, GstBuffer *first,
    GstRawFileFrames *frames, gchar **warning, GError **error)
{
  if (GST_PAD_MODE (self->parse->sinkpad) == GST_PAD_MODE_PULL)
    ask_for_caps (self);
  self->kind = self->video.width > 0
      ? choose_for_video (self, first, frames, warning, error)
      : choose_for_file (self, first, frames, error);
  if (self->kind == GST_RAW_INPUT_UNKNOWN)
    return FALSE;
  log_choice (self, frames);
  if (self->kind == GST_RAW_INPUT_BYTES)
    self->file_bytes = find_file_bytes (self, first);
  return TRUE;
}

gboolean
gst_raw_file_input_takes_video_meta (const GstRawFileInput *self)
{
  GstRawFileFrames frames;

  return self->video.width > 0 && !skips_bytes (self->layout) &&
      self->layout->offset_bytes == 0 &&
      gst_raw_file_layout_resolve (self->layout, &self->video, &frames, NULL) &&
      gst_raw_input_video_holds (&self->video, &frames);
}
