/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawfilelayout.h"
#include "gstrawfileformat.h"

#include <gst/video/video.h>

#define DEFAULT_FPS 30
#define MAX_FPS 1000000

enum {
  PROP_FORMAT = 1,
  PROP_WIDTH,
  PROP_HEIGHT,
  PROP_STRIDE,
  PROP_SHIFT,
  PROP_OFFSET,
  PROP_FRAMERATE,
  PROP_PATTERN,
  PROP_FRAME_HEADER,
  PROP_FRAME_TRAILER,
};

#define FAIL(error, ...) \
  (g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, \
       __VA_ARGS__), \
      FALSE)

void
gst_raw_input_video_from_caps (GstRawInputVideo *video, const GstCaps *caps)
{
  const GstStructure *s = gst_caps_get_structure (caps, 0);
  const gchar *format = gst_structure_get_string (s, "format");
  const gchar *tile = gst_structure_get_string (s, "pattern");
  gboolean is_big_endian;
  GstVideoInfo container;
  gint width, height;
  GstRawInfo raw;

  *video = (GstRawInputVideo){ 0 };
  if (!format || !gst_structure_get_int (s, "width", &width) ||
      !gst_structure_get_int (s, "height", &height))
    return;
  if (gst_raw_file_format_parse (format, &raw, &is_big_endian, NULL) &&
      gst_raw_info_set_size (&raw, width, height, NULL)) {
    video->row_bytes = gst_raw_info_row_bytes (&raw);
    video->stride = raw.stride;
  } else if (gst_structure_has_name (s, "video/x-raw") &&
      gst_video_info_from_caps (&container, caps) &&
      GST_VIDEO_INFO_N_PLANES (&container) == 1) {
    video->row_bytes =
        (gsize) width * GST_VIDEO_INFO_COMP_PSTRIDE (&container, 0);
    video->stride = GST_VIDEO_INFO_PLANE_STRIDE (&container, 0);
  }
  if (video->row_bytes == 0 || height == 0)
    return;
  video->width = width;
  video->height = height;
  g_strlcpy (video->format, format, sizeof (video->format));
  g_strlcpy (video->tile, tile ? tile : "", sizeof (video->tile));
  gst_structure_get_fraction (s, "framerate", &video->fps_n, &video->fps_d);
}

static gboolean
resolve_shift (guint shift, GstRawInfo *info, GError **error)
{
  guint most = 0;

  /* A 16-bit format tells no depth of its own. */
  if (info->packing == GST_RAW_PACKING_16)
    most = info->depth == 16 ? 8 : 16 - info->depth;
  if (shift > most)
    return FAIL (error,
        "A shift of %u is not possible: this format allows %u at most.", shift,
        most);
  info->shift = shift;
  info->depth = MIN (info->depth, 16 - shift);
  return TRUE;
}

static guint
count_pixels (const GstRawInfo *format, const GstRawInputVideo *video)
{
  GstRawInfo info = *format;

  info.width = video->width;
  if (gst_raw_info_row_bytes (&info) == video->row_bytes)
    return video->width;
  if (!gst_raw_info_is_packed (&info))
    return video->row_bytes / (info.packing == GST_RAW_PACKING_8 ? 1 : 2);
  info.width = video->row_bytes * 8 / info.depth;
  while (gst_raw_info_row_bytes (&info) > video->row_bytes)
    info.width--;
  return info.width;
}

/* Of the rows of `video`, for `frames`. */
static gsize
input_stride (const GstRawInputVideo *video, const GstRawFileFrames *frames)
{
  return video->stride ? video->stride
                       : MAX (video->row_bytes, frames->info.stride);
}

static gboolean
resolve_size (const GstRawFileLayout *layout, const GstRawInputVideo *video,
    GstRawFileFrames *frames, GError **error)
{
  guint64 skipped = (guint64) layout->header_bytes + layout->trailer_bytes;
  guint width = layout->width, height = layout->height;
  gsize stride = layout->stride;

  if (!video && (width == 0 || height == 0))
    return TRUE;
  if (width == 0)
    width = count_pixels (&frames->info, video);
  if (height == 0) {
    gsize pitch =
        video->stride ? video->stride : MAX (video->row_bytes, stride);

    height = video->height - MIN ((skipped + pitch - 1) / pitch, video->height);
  }
  if (!gst_raw_info_set_size (&frames->info, width, height, error))
    return FALSE;

  if (stride == 0 && video) {
    frames->info.stride = video->stride ? video->stride : video->row_bytes;
    if (gst_raw_input_video_holds (video, frames))
      stride = frames->info.stride;
  }
  return gst_raw_file_set_stride (frames,
      stride ? stride : gst_raw_info_row_bytes (&frames->info), error);
}

static gboolean
resolve_format (const GstRawFileLayout *layout, const GstRawInputVideo *video,
    GstRawFileFrames *frames, GError **error)
{
  const gchar *format = layout->format, *tile = layout->pattern;

  if (format && *format) {
    if (!gst_raw_file_format_parse (format, &frames->info,
            &frames->is_big_endian, error))
      return FALSE;
  } else if (video &&
      !gst_raw_file_format_parse (video->format, &frames->info,
          &frames->is_big_endian, NULL)) {
    return FAIL (error,
        "The input is %s, which is no raw format. Set format to the one that "
        "its rows really have.",
        video->format);
  }
  if (video && *video->tile && g_strcmp0 (tile, GST_RAW_DEFAULT_TILE) == 0)
    tile = video->tile;
  return gst_raw_info_set_tile (&frames->info, tile) ||
      FAIL (error,
          "The pattern must be 16 letters that use R, G, B and I, such "
          "as " GST_RAW_DEFAULT_TILE ".");
}

gboolean
gst_raw_file_layout_resolve (const GstRawFileLayout *layout,
    const GstRawInputVideo *video, GstRawFileFrames *frames, GError **error)
{
  gboolean has_input_rate = video && video->fps_n > 0 && !layout->has_framerate;

  *frames = (GstRawFileFrames){ .offset_bytes = layout->offset_bytes,
    .header_bytes = layout->header_bytes,
    .trailer_bytes = layout->trailer_bytes };
  if (!resolve_format (layout, video, frames, error))
    return FALSE;
  frames->info.fps_n = has_input_rate ? video->fps_n : layout->fps_n;
  frames->info.fps_d = has_input_rate ? video->fps_d : layout->fps_d;
  return frames->info.depth == 0 ||
      (resolve_shift (layout->shift, &frames->info, error) &&
          resolve_size (layout, video, frames, error));
}

gboolean
gst_raw_input_video_holds (const GstRawInputVideo *video,
    const GstRawFileFrames *frames)
{
  gsize stride = input_stride (video, frames);

  return gst_raw_info_row_bytes (&frames->info) <= video->row_bytes &&
      frames->info.stride == stride &&
      gst_raw_file_frame_bytes (frames) == (guint64) stride * video->height;
}

gchar *
gst_raw_file_layout_find_conflict (const GstRawFileLayout *layout,
    const GstRawInputVideo *video, const GstRawFileFrames *frames)
{
  const GstRawInfo *info = &frames->info;
  /* A container's rows may well be longer than the pixels in them. */
  gboolean is_cropped = layout->stride == 0 && info->width != video->width &&
      count_pixels (info, video) == video->width;

  if (gst_raw_input_video_holds (video, frames) && !is_cropped)
    return NULL;
  return g_strdup_printf (
      "The input is %ux%u %s with a stride of %" G_GSIZE_FORMAT
      " bytes, but the "
      "properties ask for %ux%u with a stride of %" G_GSIZE_FORMAT ", and are "
      "followed. If the picture is wrong, unset width, height and stride, or "
      "skip the other rows with frame-header and frame-trailer.",
      video->width, video->height, video->format,
      video->stride ? video->stride : video->row_bytes, info->width,
      info->height, info->stride);
}

void
gst_raw_file_layout_init (GstRawFileLayout *layout)
{
  *layout = (GstRawFileLayout){ .pattern = g_strdup (GST_RAW_DEFAULT_TILE),
    .fps_n = DEFAULT_FPS,
    .fps_d = 1 };
}

void
gst_raw_file_layout_clear (GstRawFileLayout *layout)
{
  g_free (layout->format);
  g_free (layout->pattern);
}

void
gst_raw_file_layout_copy (GstRawFileLayout *to, const GstRawFileLayout *from)
{
  gst_raw_file_layout_clear (to);
  *to = *from;
  to->format = g_strdup (from->format);
  to->pattern = g_strdup (from->pattern);
}

void
gst_raw_file_layout_set_property (GstRawFileLayout *layout, guint id,
    const GValue *value)
{
  switch (id) {
    case PROP_FORMAT:
      g_free (layout->format);
      layout->format = g_value_dup_string (value);
      break;
    case PROP_WIDTH:
      layout->width = g_value_get_uint (value);
      break;
    case PROP_HEIGHT:
      layout->height = g_value_get_uint (value);
      break;
    case PROP_STRIDE:
      layout->stride = g_value_get_uint (value);
      break;
    case PROP_SHIFT:
      layout->shift = g_value_get_uint (value);
      break;
    case PROP_OFFSET:
      layout->offset_bytes = g_value_get_uint64 (value);
      break;
    case PROP_FRAME_HEADER:
      layout->header_bytes = g_value_get_uint (value);
      break;
    case PROP_FRAME_TRAILER:
      layout->trailer_bytes = g_value_get_uint (value);
      break;
    case PROP_FRAMERATE:
      layout->fps_n = gst_value_get_fraction_numerator (value);
      layout->fps_d = gst_value_get_fraction_denominator (value);
      layout->has_framerate = TRUE;
      break;
    case PROP_PATTERN:
      g_free (layout->pattern);
      layout->pattern = g_value_dup_string (value);
      break;
    default:
      g_assert_not_reached ();
  }
}

void
gst_raw_file_layout_get_property (const GstRawFileLayout *layout, guint id,
    GValue *value)
{
  switch (id) {
    case PROP_FORMAT:
      g_value_set_string (value, layout->format);
      break;
    case PROP_WIDTH:
      g_value_set_uint (value, layout->width);
      break;
    case PROP_HEIGHT:
      g_value_set_uint (value, layout->height);
      break;
    case PROP_STRIDE:
      g_value_set_uint (value, layout->stride);
      break;
    case PROP_SHIFT:
      g_value_set_uint (value, layout->shift);
      break;
    case PROP_OFFSET:
      g_value_set_uint64 (value, layout->offset_bytes);
      break;
    case PROP_FRAME_HEADER:
      g_value_set_uint (value, layout->header_bytes);
      break;
    case PROP_FRAME_TRAILER:
      g_value_set_uint (value, layout->trailer_bytes);
      break;
    case PROP_FRAMERATE:
      gst_value_set_fraction (value, layout->fps_n, layout->fps_d);
      break;
    case PROP_PATTERN:
      g_value_set_string (value, layout->pattern);
      break;
    default:
      g_assert_not_reached ();
  }
}

void
gst_raw_file_layout_install_properties (GObjectClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  g_object_class_install_property (klass, PROP_FORMAT,
      g_param_spec_string ("format", "Format",
          "A format of the source pad's caps, such as bggr10m; GRAY10, GRAY12 "
          "or GRAY14 for counts in 16-bit words; a big-endian one, such as "
          "rggb16be; or a name of V4L2 or libcamera, such as pRAA or "
          "SRGGB10_CSI2P (unset = from the input's caps, or grey PGM)",
          NULL, flags));
  g_object_class_install_property (klass, PROP_WIDTH,
      g_param_spec_uint ("width", "Width",
          "Width of a frame, in pixels (0 = from the input's caps, or PGM)", 0,
          GST_RAW_MAX_SIZE, 0, flags));
  g_object_class_install_property (klass, PROP_HEIGHT,
      g_param_spec_uint ("height", "Height",
          "Height of a frame, in pixels (0 = from the input's caps, or PGM)", 0,
          GST_RAW_MAX_SIZE, 0, flags));
  g_object_class_install_property (klass, PROP_STRIDE,
      g_param_spec_uint ("stride", "Stride",
          "Bytes from one row to the next (0 = as the input's caps and video "
          "meta say, or else no padding)",
          0, GST_RAW_MAX_STRIDE, 0, flags));
  g_object_class_install_property (klass, PROP_SHIFT,
      g_param_spec_uint ("shift", "Shift",
          "Bits below the count in each 16-bit word of the file, which are "
          "ignored",
          0, 8, 0, flags));
  g_object_class_install_property (klass, PROP_OFFSET,
      g_param_spec_uint64 ("offset", "Offset",
          "Bytes to skip before the first frame", 0, G_MAXINT64, 0, flags));
  g_object_class_install_property (klass, PROP_FRAME_HEADER,
      g_param_spec_uint ("frame-header", "Frame header",
          "Bytes to skip before each frame, such as rows of embedded data", 0,
          GST_RAW_FILE_MAX_FRAME_BYTES, 0, flags));
  g_object_class_install_property (klass, PROP_FRAME_TRAILER,
      g_param_spec_uint ("frame-trailer", "Frame trailer",
          "Bytes to skip after each frame, such as padding rows", 0,
          GST_RAW_FILE_MAX_FRAME_BYTES, 0, flags));
  g_object_class_install_property (klass, PROP_FRAMERATE,
      gst_param_spec_fraction ("framerate", "Frame rate",
          "Frames a second, for the caps and timestamps (0/1 = unknown). Until "
          "it is set, a rate in the input's caps applies",
          0, 1, MAX_FPS, 1, DEFAULT_FPS, 1, flags));
  g_object_class_install_property (klass, PROP_PATTERN,
      g_param_spec_string ("pattern", "RGB-IR pattern",
          "The 4x4 tile of the rgbir formats: 16 of the letters R, G, B and I, "
          "by rows",
          GST_RAW_DEFAULT_TILE, flags));
}
