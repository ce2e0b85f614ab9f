/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wire captures have no magic number and may begin anywhere, so the decoders
 * look for rows. Rank and probability are such that an archive or any other
 * format with a magic number wins, also when it holds a capture. */

#include "config.h"

#include "gstrawtypefind.h"

#include <gst/rawsensor/wire/csi2.h>
#include <gst/rawsensor/wire/miralvds.h>
#include <gst/rawsensor/wire/naneyelvds.h>
#include <gst/rawsensor/wire/seim.h>

#define WINDOW_SIZE (256 << 10)
#define MIN_WINDOW_SIZE 16

/* A capture may begin with a long idle line, or with training. */
#define N_WINDOWS 8

typedef struct {
  const GstRawWireDecoderClass *klass;
  const gchar *extensions;
  const gchar *caps;
} WireForm;

static const WireForm wire_forms[] = {
  { &gst_raw_seim_decoder_class, "seim", GST_RAW_SEIM_MEDIA_TYPE },
  /* Finding the ratio works for plain half-bits too. */
  { &gst_raw_naneye_lvds_decoder_class, "lvds",
      GST_RAW_NANEYE_LVDS_MEDIA_TYPE ", oversampling = (double) 0" },
  { &gst_raw_mira_lvds_decoder_class, "lvds", GST_RAW_MIRA_LVDS_MEDIA_TYPE },
  { &gst_raw_csi2_decoder_class, "csi2", GST_RAW_CSI2_MEDIA_TYPE },
};

/* A stream of unknown length gives what it has, which only trying tells. */
static gboolean
has_rows (GstTypeFind *find, const GstRawWireDecoderClass *klass,
    guint64 offset, guint size)
{
  for (; size >= MIN_WINDOW_SIZE; size -= size / 4) {
    const guint8 *data = gst_type_find_peek (find, offset, size);

    if (data)
      return klass->probe (data, size) > 0;
  }
  return FALSE;
}

static void
find_wire_form (GstTypeFind *find, gpointer user_data)
{
  const WireForm *form = user_data;
  guint64 length = gst_type_find_get_length (find);
  g_autoptr (GstCaps) caps = NULL;
  gboolean is_found = FALSE;
  guint64 step;

  if (length == 0)
    length = (guint64) N_WINDOWS * WINDOW_SIZE;
  step = MAX (length / N_WINDOWS, WINDOW_SIZE);
  for (guint64 offset = 0; !is_found && offset < length; offset += step)
    is_found = has_rows (find, form->klass, offset,
        MIN (length - offset, WINDOW_SIZE));
  if (!is_found)
    return;
  caps = gst_caps_from_string (form->caps);
  gst_type_find_suggest (find, GST_TYPE_FIND_LIKELY, caps);
}

gboolean
gst_raw_type_find_register (GstPlugin *plugin)
{
  gboolean ok = TRUE;

  for (guint i = 0; i < G_N_ELEMENTS (wire_forms); i++) {
    const GstRawWireDecoderClass *klass = wire_forms[i].klass;
    g_autoptr (GstCaps) caps = gst_caps_new_empty_simple (klass->media_type);

    ok &= gst_type_find_register (plugin, klass->media_type, GST_RANK_MARGINAL,
        find_wire_form, wire_forms[i].extensions, caps,
        (gpointer) &wire_forms[i], NULL);
  }
  return ok;
}
