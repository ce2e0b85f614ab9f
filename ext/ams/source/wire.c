/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "wire.h"

#include <gst/rawsensor/gstrawcolorfilter.h>
#include <gst/rawsensor/wire/csi2.h>
#include <gst/rawsensor/wire/miralvds.h>
#include <gst/rawsensor/wire/naneyelvds.h>
#include <gst/rawsensor/wire/seim.h>

GstStructure *
gst_ams_wire_to_structure (const GstAmsMode *mode)
{
  static const gchar *const media_types[] = {
    [GST_AMS_WIRE_SEIM] = GST_RAW_SEIM_MEDIA_TYPE,
    [GST_AMS_WIRE_NANEYE_LVDS] = GST_RAW_NANEYE_LVDS_MEDIA_TYPE,
    [GST_AMS_WIRE_MIRA_LVDS] = GST_RAW_MIRA_LVDS_MEDIA_TYPE,
    [GST_AMS_WIRE_CSI2] = GST_RAW_CSI2_MEDIA_TYPE,
  };
  GstStructure *s = gst_structure_new (media_types[mode->wire], "color-filter",
      G_TYPE_STRING, gst_raw_mosaic_to_nick (mode->info.mosaic), NULL);

  if (mode->info.mosaic == GST_RAW_MOSAIC_RGBIR)
    gst_structure_set (s, "pattern", G_TYPE_STRING, mode->info.tile, NULL);
  /* No lanes means that nothing here has set the sensor up. */
  if (mode->wire == GST_AMS_WIRE_MIRA_LVDS && mode->lanes != 0)
    gst_structure_set (s, "bit-depth", G_TYPE_INT, (gint) mode->info.depth,
        "lanes", G_TYPE_INT, (gint) mode->lanes, "lsb-first", G_TYPE_BOOLEAN,
        mode->lsb_first, NULL);
  return s;
}

GstRawWireDecoder *
gst_ams_wire_new_decoder (const GstAmsMode *mode)
{
  GstRawCsi2Options csi2 = { .virtual_channel = GST_RAW_CSI2_ANY_CHANNEL };
  GstRawMiraLvdsOptions lvds = { 0 };

  if (mode->lanes != 0) {
    csi2 = (GstRawCsi2Options){ .virtual_channel = mode->virtual_channel,
      .height = mode->info.height };
    lvds = (GstRawMiraLvdsOptions){ .lanes = mode->lanes,
      .depth = mode->info.depth,
      .height = mode->info.height,
      .bit_order = mode->lsb_first ? GST_RAW_BIT_ORDER_LSB_FIRST
                                   : GST_RAW_BIT_ORDER_MSB_FIRST };
  }
  switch (mode->wire) {
    case GST_AMS_WIRE_SEIM:
      return gst_raw_seim_decoder_new ();
    case GST_AMS_WIRE_NANEYE_LVDS:
      return gst_raw_naneye_lvds_decoder_new (1);
    case GST_AMS_WIRE_MIRA_LVDS:
      return gst_raw_mira_lvds_decoder_new (&lvds);
    default:
      return gst_raw_csi2_decoder_new (&csi2);
  }
}
