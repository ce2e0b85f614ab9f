/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawfilecheck.h"
#include "gstrawfileformat.h"

/* Receivers round rows up to 16 to 256 bytes, and a few to a page. */
#define USUAL_ALIGN_BYTES 16
#define ROCKCHIP_ALIGN_BYTES 256
#define MAX_ROW_PADDING_BYTES 4096
#define MAX_STRIDES 6

/* Frames labelled mono may hold a Bayer mosaic, whose colours repeat at 2. */
#define MIN_NEIGHBOR_PX 2
#define MIN_JUDGED_SIZE_PX 16
#define N_JUDGED_ROWS 16

/* A picture is in question if neighbours differ by more than this part of full
 * scale, and another reading wins if they differ this many times less. */
#define MIN_ROUGHNESS (1.0 / 64)
#define MIN_GAIN 2.5

/* A picture's first bytes may happen to equal the padding before them. */
#define MAX_CHANCE_BYTES 16

static guint64
frames_bytes (const GstRawFileFrames *frames, guint64 file_bytes)
{
  return file_bytes - MIN (file_bytes, frames->offset_bytes);
}

static gboolean
divides (const GstRawFileFrames *frames, guint64 file_bytes)
{
  guint64 size = frames_bytes (frames, file_bytes);

  return size > 0 && size % gst_raw_file_frame_bytes (frames) == 0;
}

/* The other strides with which the file divides, the usual ones first. */
static guint
find_strides (const GstRawFileFrames *frames, guint64 file_bytes,
    gsize strides[MAX_STRIDES])
{
  gsize row_bytes = gst_raw_info_row_bytes (&frames->info);
  GstRawFileFrames other = *frames;
  guint n_strides = 0;

  for (gint is_usual = TRUE; is_usual >= FALSE; is_usual--) {
    for (gsize stride = row_bytes;
         stride <= row_bytes + MAX_ROW_PADDING_BYTES && n_strides < MAX_STRIDES;
         stride++) {
      other.info.stride = stride;
      if ((stride % USUAL_ALIGN_BYTES == 0) == is_usual &&
          stride != frames->info.stride && divides (&other, file_bytes) &&
          gst_raw_file_set_stride (&other, stride, NULL))
        strides[n_strides++] = stride;
    }
  }
  return n_strides;
}

static void
suggest_strides (GString *cures, const GstRawFileFrames *frames,
    guint64 file_bytes)
{
  gsize strides[MAX_STRIDES];
  guint n_strides = find_strides (frames, file_bytes, strides);

  for (guint i = 0; i < n_strides; i++)
    g_string_append_printf (cures, "; stride=%" G_GSIZE_FORMAT, strides[i]);
}

/* The least padding, if that is less than another frame. */
static void
suggest_padding (GString *cures, const GstRawFileFrames *frames,
    guint64 file_bytes)
{
  guint64 size = frames_bytes (frames, file_bytes);
  guint64 frame_bytes = gst_raw_file_frame_bytes (frames);
  guint64 most = size / frame_bytes;

  for (guint64 n = most; n > most / 2 && most - n < G_MAXUINT16; n--) {
    guint64 extra = size / n - frame_bytes;

    if (size % n == 0) {
      g_string_append_printf (cures,
          "; frame-header=%" G_GUINT64_FORMAT
          "; frame-trailer=%" G_GUINT64_FORMAT,
          frames->header_bytes + extra, frames->trailer_bytes + extra);
      return;
    }
  }
}

/* What comes before the first frame may come before each. */
static void
suggest_repeated_offset (GString *cures, const GstRawFileFrames *frames,
    guint64 file_bytes)
{
  if (frames->offset_bytes > 0 &&
      file_bytes % (gst_raw_file_frame_bytes (frames) + frames->offset_bytes) ==
          0)
    g_string_append_printf (cures, "; offset=0 frame-header=%" G_GUINT64_FORMAT,
        frames->offset_bytes + frames->header_bytes);
}

/* Rockchip's receiver writes a bit stream under the name of 16-bit words. */
static void
suggest_bit_stream (GString *cures, const GstRawFileFrames *frames,
    guint64 file_bytes)
{
  GstRawFileFrames other = *frames;
  g_autofree gchar *name = NULL;

  if (frames->info.packing != GST_RAW_PACKING_16 ||
      (frames->info.depth != 10 && frames->info.depth != 12))
    return;
  other.info.packing = GST_RAW_PACKING_STREAM;
  other.info.stride = GST_ROUND_UP_N (gst_raw_info_row_bytes (&other.info),
      ROCKCHIP_ALIGN_BYTES);
  if (!divides (&other, file_bytes))
    return;
  name = gst_raw_file_format_name (&other.info, FALSE);
  g_string_append_printf (cures,
      "; format=%s stride=%" G_GSIZE_FORMAT ", as Rockchip writes it", name,
      other.info.stride);
}

gchar *
gst_raw_file_check_size (const GstRawFileFrames *frames, guint64 file_bytes)
{
  guint64 size = frames_bytes (frames, file_bytes);
  guint64 frame_bytes = gst_raw_file_frame_bytes (frames);
  g_autoptr (GString) cures = NULL;

  if (size % frame_bytes == 0 ||
      gst_raw_file_count_rows (frames, size % frame_bytes) ==
          frames->info.height)
    return NULL;
  cures = g_string_new (NULL);
  suggest_repeated_offset (cures, frames, file_bytes);
  suggest_strides (cures, frames, file_bytes);
  suggest_bit_stream (cures, frames, file_bytes);
  suggest_padding (cures, frames, file_bytes);
  return g_strdup_printf ("The input's %" G_GUINT64_FORMAT
                          " bytes do not divide into frames of "
                          "%" G_GUINT64_FORMAT
                          ". It is cut short, or format, width, height, stride "
                          "or offset is wrong. %s%s.",
      size, frame_bytes,
      cures->len ? "It would divide with one of: " : "No other stride fits",
      cures->len ? cures->str + 2 : "");
}

gchar *
gst_raw_file_check_words (const GstRawFileFrames *frames,
    const GstRawFrame *rows)
{
  const GstRawInfo *info = &rows->info;
  guint16 bits = 0;

  if (info->packing != GST_RAW_PACKING_16)
    return NULL;
  for (guint y = 0; y < info->height; y++) {
    const guint16 *words = (const guint16 *) gst_raw_frame_row (rows, y);

    for (guint x = 0; x < info->width; x++)
      bits |= words[x];
  }
  if (frames->is_big_endian)
    bits = GUINT16_FROM_BE (bits);
  if (g_bit_storage (bits) <= info->depth + info->shift)
    return NULL;
  return g_strdup_printf (
      "The words have bits set above their %u-bit counts, which are ignored. "
      "If the picture is wrong, correct format or shift: shift=%u would fit.",
      info->depth, g_bit_storage (bits) - info->depth);
}

static gsize
rows_bytes (const GstRawInfo *info)
{
  return info->stride * (info->height - 1) + gst_raw_info_row_bytes (info);
}

static void
read_counts (const GstRawFileFrames *frames, const GstRawFrame *rows, guint y,
    guint16 *counts)
{
  GstRawFrame from = { .info = frames->info,
    .data = rows->data + y * frames->info.stride };
  GstRawFrame to = { .info = frames->info, .data = (guint8 *) counts };

  from.info.height = to.info.height = 1;
  to.info.packing = GST_RAW_PACKING_16;
  to.info.shift = 0;
  gst_raw_file_convert (&to, &from, frames->is_big_endian);
}

/* The mean step between neighbours as a part of full scale, with the bytes of
 * `rows` read as `frames`. Negative if there are too few to tell. `bits` may be
 * NULL, and gathers those of all counts. */
static gdouble
measure_roughness (const GstRawFileFrames *frames, const GstRawFrame *rows,
    guint *bits)
{
  guint width = frames->info.width;
  guint height = gst_raw_file_count_rows (frames,
      frames->header_bytes + rows_bytes (&rows->info));
  g_autofree guint16 *upper = g_new (guint16, width);
  g_autofree guint16 *lower = g_new (guint16, width);
  guint neighbor_px =
      MAX (gst_raw_info_period (&frames->info), MIN_NEIGHBOR_PX);
  guint64 sum = 0;

  if (width < MIN_JUDGED_SIZE_PX || height < MIN_JUDGED_SIZE_PX)
    return -1;
  for (guint i = 0; i < N_JUDGED_ROWS; i++) {
    guint y = i * (height - neighbor_px) / N_JUDGED_ROWS;

    read_counts (frames, rows, y, upper);
    read_counts (frames, rows, y + neighbor_px, lower);
    for (guint x = neighbor_px; x < width; x++) {
      sum +=
          ABS (upper[x] - upper[x - neighbor_px]) + ABS (upper[x] - lower[x]);
      if (bits)
        *bits |= upper[x];
    }
  }
  return sum /
      (2.0 * N_JUDGED_ROWS * (width - neighbor_px) *
          gst_raw_info_full_scale (&frames->info));
}

/* Returns FALSE if the format has no counterpart that fills the same bytes. */
static gboolean
swap_format (GstRawFileFrames *frames, guint bits)
{
  GstRawInfo *info = &frames->info;

  /* Swapped, bytes that were only widened would look like a smooth black, and
   * so would words whose detail ends up above the depth. */
  if (info->packing == GST_RAW_PACKING_16) {
    guint16 word = bits << info->shift;
    guint n_bits = info->depth + info->shift;

    frames->is_big_endian = !frames->is_big_endian;
    return (word & 0xFF) != 0 && (n_bits == 16 || info->shift == 0) &&
        GUINT16_SWAP_LE_BE (word) >> n_bits == 0;
  }
  if (!gst_raw_info_is_packed (info) || info->depth > 12)
    return FALSE;
  info->packing = info->packing == GST_RAW_PACKING_MIPI ? GST_RAW_PACKING_STREAM
                                                        : GST_RAW_PACKING_MIPI;
  return gst_raw_info_row_bytes (info) <= info->stride;
}

static gboolean
is_smoother (const GstRawFileFrames *other, const GstRawFrame *rows,
    gdouble roughness)
{
  gdouble other_roughness = measure_roughness (other, rows, NULL);

  return other_roughness > 0 && other_roughness * MIN_GAIN < roughness;
}

gchar *
gst_raw_file_check_picture (const GstRawFileFrames *frames,
    const GstRawFrame *rows, guint64 file_bytes)
{
  GstRawFileFrames other = *frames;
  gsize strides[MAX_STRIDES];
  guint bits = 0, n_strides;
  gdouble roughness = measure_roughness (frames, rows, &bits);

  if (roughness < MIN_ROUGHNESS)
    return NULL;
  if (swap_format (&other, bits) && is_smoother (&other, rows, roughness)) {
    g_autofree gchar *name =
        gst_raw_file_format_name (&other.info, other.is_big_endian);

    return g_strdup_printf (
        "The picture looks like noise, but does not with format=%s.%s", name,
        gst_raw_info_is_packed (&other.info)
            ? " Here m is MIPI's packing, which V4L2 calls P, and p is a plain "
              "bit stream."
            : "");
  }
  other = *frames;
  n_strides = find_strides (frames, file_bytes, strides);
  for (guint i = 0; i < n_strides; i++) {
    other.info.stride = strides[i];
    if (is_smoother (&other, rows, roughness))
      return g_strdup_printf ("The rows do not seem to line up, but do with "
                              "stride=%" G_GSIZE_FORMAT ".",
          strides[i]);
  }
  return NULL;
}

gsize
gst_raw_file_count_blank_bytes (const GstRawFrame *rows)
{
  gsize size = rows_bytes (&rows->info), n_blank = 0;

  while (n_blank < size && rows->data[n_blank] == rows->data[0])
    n_blank++;
  return n_blank;
}

gchar *
gst_raw_file_check_padding (const GstRawFileFrames *frames,
    gsize first_blank_bytes, gsize second_blank_bytes, guint64 file_bytes)
{
  gsize row_bytes =
      MAX (gst_raw_info_row_bytes (&frames->info), 2 * MAX_CHANCE_BYTES);
  GstRawFileFrames other = *frames;

  if (first_blank_bytes >= row_bytes || second_blank_bytes < row_bytes ||
      second_blank_bytes > rows_bytes (&frames->info) / 2)
    return NULL;
  for (guint n_chance = 0; n_chance < MAX_CHANCE_BYTES; n_chance++) {
    other.trailer_bytes = frames->trailer_bytes + second_blank_bytes - n_chance;
    if (divides (&other, file_bytes))
      return g_strdup_printf ("The second frame begins with what looks like "
                              "padding. If the picture "
                              "rolls, set frame-trailer=%" G_GSIZE_FORMAT ".",
          other.trailer_bytes);
  }
  return NULL;
}
