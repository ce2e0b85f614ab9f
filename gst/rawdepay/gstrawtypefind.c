/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wire captures have no magic number and may begin anywhere, so the decoders
 * look for rows. Rank and probability are such that an archive or any other
 * format with a magic number wins, also when it holds a capture.
 *
 * Every file without such a number comes here too, raw H.264 for one. So each
 * decoder gets only a few windows, and those no larger than its rows need. */

#include "config.h"

#include "gstrawtypefind.h"

#include <gst/rawsensor/wire/csi2.h>
#include <gst/rawsensor/wire/miralvds.h>
#include <gst/rawsensor/wire/naneyelvds.h>
#include <gst/rawsensor/wire/seim.h>
#include <string.h>

GST_DEBUG_CATEGORY_STATIC (raw_type_find_debug);
#define GST_CAT_DEFAULT raw_type_find_debug

#define MAX_UNKNOWN_LENGTH (2 << 20)

/* A capture may idle for long, or be in training or blanking. That repeats
 * within a pair of words of any depth, and is quick to pass over. */
#define IDLE_PERIOD_BYTES 60
#define IDLE_BLOCK_BYTES 1024
#define MAX_IDLE_BYTES (256 << 10)

/* Eighths of the file, in the order in which they are tried. */
static const guint places[] = { 0, 4, 7, 2, 6, 1, 3, 5 };
#define MAX_BUSY_PLACES 3

/* A window for rows of up to about 100 samples a half-bit. */
#define OVERSAMPLED_WINDOW_BYTES (256 << 10)

typedef struct {
  const GstRawWireDecoderClass *klass;
  const gchar *extensions;
  const gchar *caps;
  guint window_bytes; /* for the rows that the probe needs, however they lie */
} WireForm;

static const WireForm wire_forms[] = {
  { &gst_raw_seim_decoder_class, "seim", GST_RAW_SEIM_MEDIA_TYPE, 4 << 10 },
  /* Finding the ratio works for plain half-bits too. */
  { &gst_raw_naneye_lvds_decoder_class, "lvds",
      GST_RAW_NANEYE_LVDS_MEDIA_TYPE ", oversampling = (double) 0", 8 << 10 },
  { &gst_raw_mira_lvds_decoder_class, "lvds", GST_RAW_MIRA_LVDS_MEDIA_TYPE,
      16 << 10 },
  { &gst_raw_csi2_decoder_class, "csi2", GST_RAW_CSI2_MEDIA_TYPE, 50 << 10 },
};

/* A pipe tells no length, and gives what it has so far. */
static guint64
find_length (GstTypeFind *find)
{
  guint64 length = gst_type_find_get_length (find);

  if (length > 0)
    return length;
  for (guint step = MAX_UNKNOWN_LENGTH / 2; step > 0; step /= 2) {
    if (gst_type_find_peek (find, length + step - 1, 1))
      length += step;
  }
  return length;
}

static const guint8 *
peek (GstTypeFind *find, guint64 offset, guint64 length, guint *size)
{
  *size = MIN (*size, length - offset);
  return gst_type_find_peek (find, offset, *size);
}

/* Moves to the first block that does not just repeat itself, if one is near. */
static gboolean
pass_idle (GstTypeFind *find, guint64 *offset, guint64 length)
{
  for (guint64 end = MIN (*offset + MAX_IDLE_BYTES, length); *offset < end;
       *offset += IDLE_BLOCK_BYTES) {
    guint size = IDLE_BLOCK_BYTES;
    const guint8 *data = peek (find, *offset, length, &size);

    if (!data)
      return FALSE;
    if (size <= IDLE_PERIOD_BYTES ||
        memcmp (data, data + IDLE_PERIOD_BYTES, size - IDLE_PERIOD_BYTES) != 0)
      return TRUE;
  }
  return FALSE;
}

/* Such a line keeps its level for several bits, but is at each half the time.
 */
static gboolean
looks_oversampled (const guint8 *data, guint size)
{
  guint n_edges = 0, n_ones = 0;

  for (guint i = 0; i < size; i++) {
    n_edges += __builtin_popcount ((data[i] ^ data[i] >> 1) & 0x7F);
    n_ones += __builtin_popcount (data[i]);
  }
  return n_edges < 7 * size / 3 && n_ones > 2 * size && n_ones < 6 * size;
}

static gboolean
has_rows (GstTypeFind *find, const WireForm *form, guint64 offset,
    guint64 length)
{
  guint size = form->window_bytes;
  const guint8 *data = peek (find, offset, length, &size);

  if (data && form->klass == &gst_raw_naneye_lvds_decoder_class &&
      looks_oversampled (data, size)) {
    size = OVERSAMPLED_WINDOW_BYTES;
    data = peek (find, offset, length, &size);
  }
  return data && form->klass->probe (data, size);
}

static void
find_wire_form (GstTypeFind *find, gpointer user_data)
{
  const WireForm *form = user_data;
  guint64 length = find_length (find);
  guint64 step = length / G_N_ELEMENTS (places);
  guint n_busy = 0;

  for (guint i = 0; i < G_N_ELEMENTS (places) && n_busy < MAX_BUSY_PLACES;
       i++) {
    guint64 offset = places[i] * step;

    if (!pass_idle (find, &offset, length))
      continue;
    n_busy++;
    if (has_rows (find, form, offset, length)) {
      g_autoptr (GstCaps) caps = gst_caps_from_string (form->caps);

      GST_INFO ("rows of %s lie near byte %" G_GUINT64_FORMAT,
          form->klass->media_type, offset);
      gst_type_find_suggest (find, GST_TYPE_FIND_LIKELY, caps);
      return;
    }
  }
}

gboolean
gst_raw_type_find_register (GstPlugin *plugin)
{
  gboolean ok = TRUE;

  GST_DEBUG_CATEGORY_INIT (raw_type_find_debug, "rawtypefind", 0,
      "Typefinders of wire captures");
  for (guint i = 0; i < G_N_ELEMENTS (wire_forms); i++) {
    const GstRawWireDecoderClass *klass = wire_forms[i].klass;
    g_autoptr (GstCaps) caps = gst_caps_new_empty_simple (klass->media_type);

    ok &= gst_type_find_register (plugin, klass->media_type, GST_RANK_MARGINAL,
        find_wire_form, wire_forms[i].extensions, caps,
        (gpointer) &wire_forms[i], NULL);
  }
  return ok;
}
