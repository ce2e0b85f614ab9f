/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "input-check.h"

#include <gst/rawsensor/gstrawrows.h>

/* A stream may start in the dark, so a few rows are looked at now and then. */
#define RECHECK_FRAMES 32
#define RECHECK_ROWS 4
#define FIRST_ROWS 64

/* Rows that are longer than the caps say would give a sheared picture. */
static GError *
check_size (const GstRawFrame *frame)
{
  const GstRawInfo *info = &frame->info;
  gsize size = gst_buffer_get_size (frame->buffer);

  if (size < gst_raw_info_size (info) + info->height ||
      gst_buffer_get_video_meta (frame->buffer))
    return NULL;
  return g_error_new (GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
      "A buffer of %" G_GSIZE_FORMAT " bytes is larger than a %ux%u frame, "
      "which takes %" G_GSIZE_FORMAT ", and the rest is ignored. If the "
      "picture is wrong, correct the caps, or set rawunpack's stride.",
      size, info->width, info->height, gst_raw_info_size (info));
}

static GError *
check_words (const GstRawInfo *info, GstRawChain *chain, guint n_rows)
{
  guint n_bits = info->depth + info->shift, used = 0;

  if (info->packing != GST_RAW_PACKING_16 || n_bits == 16)
    return NULL;
  n_rows = MIN (n_rows, info->height);
  for (guint i = 0; i < n_rows; i++) {
    const guint16 *row = gst_raw_chain_read_row (chain,
        (2 * i + 1) * info->height / (2 * n_rows), NULL);

    /* The frame's own work reports what keeps it from being read. */
    if (!row)
      return NULL;
    used |= gst_raw_words_get_used_bits (row, info->width);
  }
  if (used >> n_bits == 0)
    return NULL;
  return g_error_new (GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
      "The words have bits set above their %u-bit counts, so the picture is "
      "likely to be wrong. Correct the format, or put rawsensorparse with "
      "format and shift=%u before this element.",
      info->depth, g_bit_storage (used) - info->depth);
}

GError *
gst_raw_input_check (GstRawInputCheck *check, const GstRawFrame *frame,
    GstRawChain *chain)
{
  guint index = check->n_frames++;
  GError *warning = NULL;

  if (check->has_warned || index % RECHECK_FRAMES != 0)
    return NULL;
  if (index == 0)
    warning = check_size (frame);
  if (!warning)
    warning = check_words (&frame->info, chain,
        index == 0 ? FIRST_ROWS : RECHECK_ROWS);
  check->has_warned = warning != NULL;
  return warning;
}
