/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Formats, and how each receiver writes a frame to memory. */

#include "kernel.h"

#include <string.h>

#define FOURCC(text) \
  ((text)[0] | (text)[1] << 8 | (text)[2] << 16 | (guint32) (text)[3] << 24)

/* From the kernel's media-bus-format.h and videodev2.h. */
static const TestFormat formats[] = {
  { 0x2001, 8, FOURCC ("GREY") },
  { 0x200A, 10, FOURCC ("Y10 "), FOURCC ("Y10P") },
  { 0x2013, 12, FOURCC ("Y12 "), FOURCC ("Y12P"), FOURCC ("Y16 "), 0x202E },
  { 0x3002, 8, FOURCC ("GRBG") },
  { 0x3014, 8, FOURCC ("RGGB") },
  { 0x3001, 8, FOURCC ("BA81") },
  { 0x3013, 8, FOURCC ("GBRG") },
  { 0x300A, 10, FOURCC ("BA10"), FOURCC ("pgAA") },
  { 0x300F, 10, FOURCC ("RG10"), FOURCC ("pRAA") },
  { 0x3007, 10, FOURCC ("BG10"), FOURCC ("pBAA") },
  { 0x300E, 10, FOURCC ("GB10"), FOURCC ("pGAA") },
  { 0x3011, 12, FOURCC ("BA12"), FOURCC ("pgCC"), FOURCC ("GR16"), 0x301F },
  { 0x3012, 12, FOURCC ("RG12"), FOURCC ("pRCC") },
  { 0x3008, 12, FOURCC ("BG12"), FOURCC ("pBCC") },
  { 0x3010, 12, FOURCC ("GB12"), FOURCC ("pGCC") },
  { 0 },
};

const TestFormat *
format_from_code (guint32 code)
{
  const TestFormat *format = formats;

  while (format->code && format->code != code)
    format++;
  return format->code ? format : NULL;
}

const TestFormat *
format_from_fourcc (guint32 fourcc)
{
  const TestFormat *format = formats;

  while (format->code && format->plain != fourcc && format->packed != fourcc &&
      format->wide != fourcc)
    format++;
  return format->code ? format : NULL;
}

guint32
format_list (TestBoard *board, guint index)
{
  TestStorage storage = board->receiver->storage;

  if (storage == STORES_Y16)
    return index == 0 ? V4L2_PIX_FMT_Y16 : index == 1 ? V4L2_PIX_FMT_GREY : 0;
  for (const TestFormat *format = formats; format->code; format++) {
    if (format->packed && (storage & STORES_PACKED) && index-- == 0)
      return format->packed;
    if ((!format->packed || (storage & STORES_PLAIN)) && index-- == 0)
      return format->plain;
    if (format->wide && (storage & STORES_WIDE) && index-- == 0)
      return format->wide;
  }
  return 0;
}

static guint
bits_per_pixel (TestBoard *board, guint32 fourcc)
{
  const TestFormat *format = format_from_fourcc (fourcc);

  if (format &&
      (format->depth == 8 || fourcc == format->packed ||
          board->receiver->compact))
    return format->depth;
  return 16;
}

void
format_try (TestBoard *board, struct v4l2_pix_format *format)
{
  guint align = MAX (board->receiver->stride_align, 1);
  guint index = 0, least;

  while (format_list (board, index) &&
      format_list (board, index) != format->pixelformat)
    index++;
  if (!format_list (board, index))
    format->pixelformat = format_list (board, 0);

  least = (format->width * bits_per_pixel (board, format->pixelformat) + 7) / 8;
  format->bytesperline =
      (MAX (format->bytesperline, least) + align - 1) / align * align;
  format->sizeimage = format->bytesperline * format->height;
  format->field = V4L2_FIELD_NONE;
}

/* The high bytes of four or two pixels, then their low bits, the first lowest.
 */
static void
store_mipi (guint8 *row, const guint16 *counts, guint width, guint depth)
{
  guint low_bits = depth - 8, group = 8 / low_bits;

  for (guint x = 0; x < width; x++) {
    guint8 *bytes = row + x / group * (group + 1);

    bytes[x % group] = counts[x] >> low_bits;
    if (x % group == 0)
      bytes[group] = 0;
    bytes[group] |= (counts[x] & ((1 << low_bits) - 1)) << x % group * low_bits;
  }
}

/* Also bytes and words. Below a raised count, its top bits come again. */
static void
store_stream (guint8 *row, const GstAmsMiraPicture *picture, guint y,
    guint bits, guint shift)
{
  guint depth = picture->frame.shot.depth, pending = 0;
  guint32 accumulator = 0;

  for (guint x = 0; x < picture->width; x++) {
    guint count = picture->counts[y * picture->width + x];

    accumulator |= (count << shift | count >> (depth - shift)) << pending;
    for (pending += bits; pending >= 8; pending -= 8, accumulator >>= 8)
      *row++ = accumulator;
  }
}

gboolean
pixels_store (TestBoard *board, const GstAmsMiraPicture *picture, guint8 *data)
{
  const struct v4l2_pix_format *node = &board->video.format;
  const TestFormat *format = format_from_fourcc (node->pixelformat);
  guint depth = picture->frame.shot.depth;
  guint bits = bits_per_pixel (board, node->pixelformat);
  guint top = bits == 16 ? board->receiver->word_bits : 0;
  gsize stride = node->bytesperline;

  memset (data, 0xA5, node->sizeimage);
  if (picture->frame.garbled || picture->width != node->width ||
      picture->height != node->height ||
      (format && node->pixelformat != format->wide && format->depth != depth))
    return FALSE;

  /* Tegra's hardware ignores the low bits of the stride. */
  if (board->receiver->is_tegra)
    stride -= stride % 64;

  for (guint y = 0; y < picture->height; y++) {
    if (format && node->pixelformat == format->packed)
      store_mipi (data + y * stride, picture->counts + y * picture->width,
          picture->width, depth);
    else
      store_stream (data + y * stride, picture, y, bits, top ? top - depth : 0);
  }
  return TRUE;
}
