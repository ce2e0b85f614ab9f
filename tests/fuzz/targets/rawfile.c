/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* rawsensorparse's parts: a format's name, a layout with or without caps on the
 * input, and the guesses at what is wrong with a file. */

#include "fuzz.h"

#include "gstrawfilecheck.h"
#include "gstrawfileformat.h"
#include "gstrawfilelayout.h"

#include <string.h>

/* Larger frames are only laid out, as reading them would be slow. */
#define MAX_READ_FRAME_BYTES 65536

static void
check_warning (gchar *text)
{
  g_assert_true (!text || g_utf8_validate (text, -1, NULL));
  g_free (text);
}

static void
check_name (const GstRawFileFrames *frames)
{
  g_autofree gchar *name =
      gst_raw_file_format_name (&frames->info, frames->is_big_endian);
  gboolean is_big_endian;
  GstRawInfo info;

  g_assert_true (gst_raw_file_format_parse (name, &info, &is_big_endian, NULL));
  g_assert_true (info.mosaic == frames->info.mosaic &&
      info.packing == frames->info.packing &&
      is_big_endian == frames->is_big_endian);
}

static void
read_frame (const GstRawFileFrames *frames, const FuzzInput *file)
{
  gsize header = MIN (frames->header_bytes, file->size);
  /* A copy, so that words are aligned. */
  g_autofree guint8 *data = memcpy (g_malloc (file->size - header + 1),
      file->data + header, file->size - header);
  GstRawFrame rows = { .info = frames->info, .data = data }, output = { 0 };

  rows.info.height = gst_raw_file_count_rows (frames, file->size);
  if (rows.info.height == 0)
    return;
  check_warning (gst_raw_file_check_words (frames, &rows));
  check_warning (gst_raw_file_check_picture (frames, &rows, file->size));
  check_warning (gst_raw_file_check_padding (frames, 0,
      gst_raw_file_count_blank_bytes (&rows), file->size));
  gst_raw_file_info_to_output (&frames->info, &output.info);
  output.data = g_malloc (gst_raw_info_size (&output.info));
  gst_raw_file_convert (&output, &rows, frames->is_big_endian);
  g_free (output.data);
}

/* Mostly small, but up to the property's limit. */
static guint
take_number (FuzzInput *input, guint limit)
{
  guint word = fuzz_take_word (input);

  return MIN ((guint64) (word & 0xFF) << (word >> 8) % 24, limit);
}

static void
take_video (FuzzInput *input, GstRawInputVideo *video)
{
  static const gchar *const formats[] = { NULL, "GRAY8", "GRAY16_BE", "YUY2",
    "I420", "RGB" };
  const gchar *format =
      formats[fuzz_take_byte (input) % G_N_ELEMENTS (formats)];
  guint width = take_number (input, G_MAXINT),
        height = take_number (input, G_MAXINT);
  g_autoptr (GstCaps) caps =
      gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING, format,
          "width", G_TYPE_INT, width, "height", G_TYPE_INT, height, NULL);

  gst_raw_input_video_from_caps (video, caps);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  FuzzInput input = { data, size };
  gsize name_length = fuzz_take_byte (&input) % 32;
  const guint8 *name = fuzz_take_bytes (&input, &name_length);
  GstRawFileFrames frames;
  GstRawFileLayout layout;
  GstRawInputVideo video;
  GError *error = NULL;
  gboolean ok;

  gst_init (NULL, NULL);
  gst_raw_file_layout_init (&layout);
  layout.format = g_strndup ((const gchar *) name, name_length);
  layout.width = take_number (&input, GST_RAW_MAX_SIZE);
  layout.height = take_number (&input, GST_RAW_MAX_SIZE);
  layout.stride = take_number (&input, GST_RAW_MAX_STRIDE);
  layout.header_bytes = take_number (&input, GST_RAW_FILE_MAX_FRAME_BYTES);
  layout.trailer_bytes = take_number (&input, GST_RAW_FILE_MAX_FRAME_BYTES);
  layout.shift = fuzz_take_byte (&input) % 9;
  take_video (&input, &video);

  ok = gst_raw_file_layout_resolve (&layout, video.width > 0 ? &video : NULL,
      &frames, &error);
  fuzz_check_outcome (ok, &error);
  if (ok && frames.info.width > 0) {
    g_assert_cmpuint (gst_raw_file_frame_bytes (&frames), <=,
        GST_RAW_FILE_MAX_FRAME_BYTES);
    check_name (&frames);
    if (video.width > 0)
      check_warning (
          gst_raw_file_layout_find_conflict (&layout, &video, &frames));
    check_warning (gst_raw_file_check_size (&frames, input.size));
    if (gst_raw_info_size (&frames.info) <= MAX_READ_FRAME_BYTES)
      read_frame (&frames, &input);
  }
  gst_raw_file_layout_clear (&layout);
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  static const gchar *const names[] = { "", "GRAY8", "rggb12be", "pRAA",
    "Y16 -BE", "SGRBG14_CSI2P", "bggr12p", "V4L2_PIX_FMT_Y10" };
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint i = 0; i < 2 * G_N_ELEMENTS (names); i++) {
    const guint8 side = i % 2 ? 0 : 16;
    /* The layout's five numbers and its shift, then the caps. */
    const guint8 numbers[] = { side, 0, side, 0, [11] = i % 2 * (1 + i / 2 % 3),
      20, 0, 16, 0 };
    g_autoptr (GByteArray) seed = g_byte_array_new ();

    g_byte_array_append (seed, &(guint8){ strlen (names[i / 2]) }, 1);
    g_byte_array_append (seed, (const guint8 *) names[i / 2],
        strlen (names[i / 2]));
    g_byte_array_append (seed, numbers, sizeof (numbers));
    for (guint j = 0; j < 640; j++)
      g_byte_array_append (seed, &(guint8){ g_rand_int (rand) }, 1);
    fuzz_add_seed (seeds, seed->data, seed->len);
  }
}
