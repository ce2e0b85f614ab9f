/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "formats.h"

#include <linux/v4l2-subdev.h>

/* Ends the enumeration of a driver that never does. */
#define MAX_ENTRIES 1024

/* Many of these codes are newer than the headers of Linux 4.9, so all are
 * spelled out, as in media-bus-format.h and videodev2.h. */
#define FOURCC v4l2_fourcc

/* clang-format off */
static const GstAmsV4l2Format formats[GST_AMS_V4L2_N_FORMATS] = {
  { GST_RAW_MOSAIC_MONO, 12, 0x2013, 0x202E,
    { FOURCC ('Y', '1', '2', 'P'), FOURCC ('Y', '1', '2', ' '),
      FOURCC ('Y', '1', '6', ' ') } },
  { GST_RAW_MOSAIC_GRBG, 12, 0x3011, 0x301F,
    { FOURCC ('p', 'g', 'C', 'C'), FOURCC ('B', 'A', '1', '2'),
      FOURCC ('G', 'R', '1', '6') } },
  { GST_RAW_MOSAIC_RGGB, 12, 0x3012, 0x3020,
    { FOURCC ('p', 'R', 'C', 'C'), FOURCC ('R', 'G', '1', '2'),
      FOURCC ('R', 'G', '1', '6') } },
  { GST_RAW_MOSAIC_BGGR, 12, 0x3008, 0x301D,
    { FOURCC ('p', 'B', 'C', 'C'), FOURCC ('B', 'G', '1', '2'),
      FOURCC ('B', 'Y', 'R', '2') } },
  { GST_RAW_MOSAIC_GBRG, 12, 0x3010, 0x301E,
    { FOURCC ('p', 'G', 'C', 'C'), FOURCC ('G', 'B', '1', '2'),
      FOURCC ('G', 'B', '1', '6') } },
  { GST_RAW_MOSAIC_MONO, 10, 0x200A, 0x202E,
    { FOURCC ('Y', '1', '0', 'P'), FOURCC ('Y', '1', '0', ' '),
      FOURCC ('Y', '1', '6', ' ') } },
  { GST_RAW_MOSAIC_GRBG, 10, 0x300A, 0x301F,
    { FOURCC ('p', 'g', 'A', 'A'), FOURCC ('B', 'A', '1', '0'),
      FOURCC ('G', 'R', '1', '6') } },
  { GST_RAW_MOSAIC_RGGB, 10, 0x300F, 0x3020,
    { FOURCC ('p', 'R', 'A', 'A'), FOURCC ('R', 'G', '1', '0'),
      FOURCC ('R', 'G', '1', '6') } },
  { GST_RAW_MOSAIC_BGGR, 10, 0x3007, 0x301D,
    { FOURCC ('p', 'B', 'A', 'A'), FOURCC ('B', 'G', '1', '0'),
      FOURCC ('B', 'Y', 'R', '2') } },
  { GST_RAW_MOSAIC_GBRG, 10, 0x300E, 0x301E,
    { FOURCC ('p', 'G', 'A', 'A'), FOURCC ('G', 'B', '1', '0'),
      FOURCC ('G', 'B', '1', '6') } },
  { GST_RAW_MOSAIC_MONO, 8, 0x2001, 0,
    { 0, FOURCC ('G', 'R', 'E', 'Y') } },
  { GST_RAW_MOSAIC_GRBG, 8, 0x3002, 0,
    { 0, FOURCC ('G', 'R', 'B', 'G') } },
  { GST_RAW_MOSAIC_RGGB, 8, 0x3014, 0,
    { 0, FOURCC ('R', 'G', 'G', 'B') } },
  { GST_RAW_MOSAIC_BGGR, 8, 0x3001, 0,
    { 0, FOURCC ('B', 'A', '8', '1') } },
  { GST_RAW_MOSAIC_GBRG, 8, 0x3013, 0,
    { 0, FOURCC ('G', 'B', 'R', 'G') } },
};
/* clang-format on */

const GstAmsV4l2Format *
gst_ams_v4l2_format_from_code (guint32 code)
{
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].code == code)
      return &formats[i];
  }
  return NULL;
}

static gboolean
is_mono (const GstAmsV4l2Format *format)
{
  return format->mosaic == GST_RAW_MOSAIC_MONO;
}

gboolean
gst_ams_v4l2_format_is_stored_as (const GstAmsV4l2Format *format,
    GstAmsV4l2Storage storage, guint32 fourcc)
{
  for (guint i = 0; fourcc && i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].depth == format->depth &&
        is_mono (&formats[i]) == is_mono (format) &&
        formats[i].fourccs[storage] == fourcc)
      return TRUE;
  }
  return FALSE;
}

guint
gst_ams_v4l2_get_capture_type (const struct v4l2_capability *answer)
{
  guint32 caps = answer->capabilities & V4L2_CAP_DEVICE_CAPS
      ? answer->device_caps
      : answer->capabilities;

  if (!(caps & V4L2_CAP_STREAMING))
    return 0;
  if (caps & V4L2_CAP_VIDEO_CAPTURE)
    return V4L2_BUF_TYPE_VIDEO_CAPTURE;
  return caps & V4L2_CAP_VIDEO_CAPTURE_MPLANE
      ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
      : 0;
}

gboolean
gst_ams_v4l2_has_sensor_fourcc (const GArray *fourccs)
{
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    for (guint j = 0; j < GST_AMS_V4L2_N_STORAGES; j++) {
      if (formats[i].fourccs[j] != V4L2_PIX_FMT_GREY &&
          gst_ams_v4l2_find_fourcc (fourccs, &formats[i], j))
        return TRUE;
    }
  }
  return FALSE;
}

GArray *
gst_ams_v4l2_list_fourccs (GstAmsV4l2Node *video, guint type)
{
  GArray *fourccs = g_array_new (FALSE, FALSE, sizeof (guint32));

  for (guint i = 0; i < MAX_ENTRIES; i++) {
    struct v4l2_fmtdesc entry = { .index = i, .type = type };

    if (GST_AMS_V4L2_TRY (video, VIDIOC_ENUM_FMT, &entry))
      break;
    g_array_append_val (fourccs, entry.pixelformat);
  }
  return fourccs;
}

guint32
gst_ams_v4l2_find_fourcc (const GArray *fourccs, const GstAmsV4l2Format *format,
    GstAmsV4l2Storage storage)
{
  for (guint i = 0; i < fourccs->len; i++) {
    guint32 fourcc = g_array_index (fourccs, guint32, i);

    if (gst_ams_v4l2_format_is_stored_as (format, storage, fourcc))
      return fourcc;
  }
  return 0;
}

static gboolean
has_depth (const GstAmsLimits *limits, guint depth)
{
  for (const guint *entry = limits->depths; *entry; entry++) {
    if (*entry == depth)
      return TRUE;
  }
  return FALSE;
}

static void
add_depth (GstAmsLimits *limits, guint depth)
{
  guint *entry = limits->depths;

  while (*entry && *entry != depth)
    entry++;
  *entry = depth;
}

static gboolean
has_named_size (const GstAmsLimits *limits, GstAmsSize size)
{
  for (guint i = 0; i < limits->n_sizes; i++) {
    if (limits->sizes[i].width == size.width &&
        limits->sizes[i].height == size.height)
      return TRUE;
  }
  return FALSE;
}

static gboolean
has_size (const GstAmsLimits *limits, GstAmsSize size)
{
  return has_named_size (limits, size) ||
      (limits->step.width && size.width % limits->step.width == 0 &&
          size.height % limits->step.height == 0 &&
          size.width >= limits->min.width && size.width <= limits->max.width &&
          size.height >= limits->min.height &&
          size.height <= limits->max.height);
}

static void
add_size (GstAmsLimits *limits, GstAmsSize size)
{
  if (limits->n_sizes < GST_AMS_MAX_SIZES && size.width && size.height &&
      !has_named_size (limits, size))
    limits->sizes[limits->n_sizes++] = size;
}

static void
set_range (GstAmsLimits *limits, GstAmsSize min, GstAmsSize max,
    GstAmsSize step)
{
  limits->min = min;
  limits->max = max;
  limits->step = (GstAmsSize){ MAX (step.width, 1), MAX (step.height, 1) };
}

/* A driver that lists no size has the last word when the format is set. */
static gboolean
finish_offer (GstAmsV4l2Offer *offer)
{
  if (!offer->limits.n_sizes && !offer->limits.step.width)
    set_range (&offer->limits, (GstAmsSize){ 1, 1 },
        (GstAmsSize){ GST_RAW_MAX_SIZE, GST_RAW_MAX_SIZE },
        (GstAmsSize){ 1, 1 });
  return offer->n_formats > 0;
}

static void
add_format (GstAmsV4l2Offer *offer, const GstAmsV4l2Format *format)
{
  for (guint i = 0; i < offer->n_formats; i++) {
    if (offer->formats[i] == format)
      return;
  }
  offer->formats[offer->n_formats++] = format;
  add_depth (&offer->limits, format->depth);
}

static void
add_sensor_sizes (GstAmsLimits *limits, GstAmsV4l2Node *sensor, guint pad,
    guint32 code)
{
  for (guint i = 0; i < MAX_ENTRIES; i++) {
    struct v4l2_subdev_frame_size_enum entry = { .index = i,
      .pad = pad,
      .code = code,
      .which = V4L2_SUBDEV_FORMAT_ACTIVE };
    GstAmsSize max;

    if (GST_AMS_V4L2_TRY (sensor, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, &entry))
      break;
    max = (GstAmsSize){ entry.max_width, entry.max_height };
    add_size (limits, max);
    if (entry.min_width != max.width || entry.min_height != max.height)
      set_range (limits, (GstAmsSize){ entry.min_width, entry.min_height }, max,
          (GstAmsSize){ 1, 1 });
  }
}

gboolean
gst_ams_v4l2_offer_from_sensor (GstAmsV4l2Offer *offer, GstAmsV4l2Node *sensor,
    guint pad, const GArray *fourccs)
{
  *offer = (GstAmsV4l2Offer){ 0 };
  for (guint i = 0; i < MAX_ENTRIES; i++) {
    struct v4l2_subdev_mbus_code_enum entry = { .index = i,
      .pad = pad,
      .which = V4L2_SUBDEV_FORMAT_ACTIVE };
    const GstAmsV4l2Format *format;
    gboolean is_usable;

    if (GST_AMS_V4L2_TRY (sensor, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &entry))
      break;
    format = gst_ams_v4l2_format_from_code (entry.code);
    is_usable = format &&
        (!fourccs ||
            gst_ams_v4l2_find_fourcc (fourccs, format, GST_AMS_V4L2_PACKED) ||
            gst_ams_v4l2_find_fourcc (fourccs, format, GST_AMS_V4L2_PLAIN));
    GST_AMS_INFO (sensor->host, "%s offers format 0x%04X%s", sensor->path,
        entry.code,
        is_usable ? "" : ", which is not raw or which the node cannot store");
    if (is_usable) {
      add_format (offer, format);
      add_sensor_sizes (&offer->limits, sensor, pad, entry.code);
    }
  }
  return finish_offer (offer);
}

static void
add_video_sizes (GstAmsLimits *limits, GstAmsV4l2Node *video, guint32 fourcc)
{
  for (guint i = 0; i < MAX_ENTRIES; i++) {
    struct v4l2_frmsizeenum entry = { .index = i, .pixel_format = fourcc };
    const struct v4l2_frmsize_stepwise *range = &entry.stepwise;

    if (GST_AMS_V4L2_TRY (video, VIDIOC_ENUM_FRAMESIZES, &entry))
      break;
    if (entry.type == V4L2_FRMSIZE_TYPE_DISCRETE)
      add_size (limits,
          (GstAmsSize){ entry.discrete.width, entry.discrete.height });
    else
      set_range (limits, (GstAmsSize){ range->min_width, range->min_height },
          (GstAmsSize){ range->max_width, range->max_height },
          (GstAmsSize){ range->step_width, range->step_height });
  }
}

gboolean
gst_ams_v4l2_offer_from_video (GstAmsV4l2Offer *offer, GstAmsV4l2Node *video,
    const GArray *fourccs)
{
  *offer = (GstAmsV4l2Offer){ 0 };
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    for (guint j = 0; j < fourccs->len * GST_AMS_V4L2_N_STORAGES; j++) {
      guint32 fourcc = formats[i].fourccs[j % GST_AMS_V4L2_N_STORAGES];

      if (fourcc &&
          fourcc ==
              g_array_index (fourccs, guint32, j / GST_AMS_V4L2_N_STORAGES)) {
        add_format (offer, &formats[i]);
        add_video_sizes (&offer->limits, video, fourcc);
        break;
      }
    }
  }
  return finish_offer (offer);
}

const GstAmsV4l2Format *
gst_ams_v4l2_offer_find (const GstAmsV4l2Offer *offer, guint depth,
    GstRawMosaic mosaic)
{
  const GstAmsV4l2Format *found = NULL;

  for (guint i = 0; i < offer->n_formats; i++) {
    const GstAmsV4l2Format *format = offer->formats[i];

    if (format->depth == depth && (!found || format->mosaic == mosaic))
      found = format;
  }
  return found;
}

GstRawMosaic
gst_ams_v4l2_offer_get_mosaic (const GstAmsV4l2Offer *offer)
{
  return gst_ams_v4l2_offer_find (offer, offer->formats[0]->depth,
      GST_RAW_MOSAIC_MONO)
      ->mosaic;
}

gboolean
gst_ams_v4l2_offer_has_size (const GstAmsV4l2Offer *offer, GstAmsSize size)
{
  return has_size (&offer->limits, size);
}

static guint
common_step (guint a, guint b)
{
  return a / gst_util_greatest_common_divisor (a, b) * b;
}

static void
intersect_ranges (GstAmsLimits *to, const GstAmsLimits *a,
    const GstAmsLimits *b)
{
  GstAmsSize step = { common_step (a->step.width, b->step.width),
    common_step (a->step.height, b->step.height) };
  GstAmsSize min = { MAX (a->min.width, b->min.width) + step.width - 1,
    MAX (a->min.height, b->min.height) + step.height - 1 };
  GstAmsSize max = { MIN (a->max.width, b->max.width),
    MIN (a->max.height, b->max.height) };

  min.width -= min.width % step.width;
  min.height -= min.height % step.height;
  max.width -= max.width % step.width;
  max.height -= max.height % step.height;
  if (min.width <= max.width && min.height <= max.height) {
    set_range (to, min, max, step);
    add_size (to, max);
  }
}

static gint
compare_largest_first (gconstpointer a, gconstpointer b, gpointer unused)
{
  const GstAmsSize *first = a, *second = b;
  guint64 first_area = (guint64) first->width * first->height;
  guint64 second_area = (guint64) second->width * second->height;

  return (first_area < second_area) - (first_area > second_area);
}

void
gst_ams_v4l2_offer_narrow (const GstAmsV4l2Offer *offer, GstAmsLimits *limits)
{
  const GstAmsLimits wanted = *limits;
  GstAmsLimits offered = offer->limits;

  *limits = (GstAmsLimits){ 0 };
  for (const guint *depth = wanted.depths; *depth; depth++) {
    if (has_depth (&offered, *depth))
      add_depth (limits, *depth);
  }
  for (guint i = 0; i < wanted.n_sizes; i++) {
    if (has_size (&offered, wanted.sizes[i]))
      add_size (limits, wanted.sizes[i]);
  }
  g_qsort_with_data (offered.sizes, offered.n_sizes, sizeof (GstAmsSize),
      compare_largest_first, NULL);
  for (guint i = 0; i < offered.n_sizes; i++) {
    if (has_size (&wanted, offered.sizes[i]))
      add_size (limits, offered.sizes[i]);
  }
  if (wanted.step.width && offered.step.width)
    intersect_ranges (limits, &wanted, &offered);
}
