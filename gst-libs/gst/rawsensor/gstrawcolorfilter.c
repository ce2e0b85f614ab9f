/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawcolorfilter.h"

#include <string.h>

/* After AUTO, in the order of GstRawMosaic. */
static const GEnumValue filters[] = {
  { GST_RAW_COLOR_FILTER_AUTO, "As the stream or the device tells", "auto" },
  { GST_RAW_COLOR_FILTER_MONO, "No colour filter", "mono" },
  { GST_RAW_COLOR_FILTER_BGGR, "Bayer, blue first", "bggr" },
  { GST_RAW_COLOR_FILTER_GBRG, "Bayer, green then blue", "gbrg" },
  { GST_RAW_COLOR_FILTER_GRBG, "Bayer, green then red", "grbg" },
  { GST_RAW_COLOR_FILTER_RGGB, "Bayer, red first", "rggb" },
  { GST_RAW_COLOR_FILTER_RGBIR, "RGB and infrared in a 4x4 tile", "rgbir" },
  { 0, NULL, NULL },
};

GType
gst_raw_color_filter_get_type (void)
{
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (&type,
        g_enum_register_static ("GstRawColorFilter", filters));
  return type;
}

GType
gst_raw_bayer_filter_get_type (void)
{
  static GEnumValue values[GST_RAW_COLOR_FILTER_RGBIR + 1];
  static gsize type;

  if (g_once_init_enter (&type)) {
    memcpy (values, filters, GST_RAW_COLOR_FILTER_RGBIR * sizeof (GEnumValue));
    g_once_init_leave (&type,
        g_enum_register_static ("GstRawBayerFilter", values));
  }
  return type;
}

GstRawMosaic
gst_raw_color_filter_to_mosaic (GstRawColorFilter filter,
    GstRawMosaic automatic)
{
  if (filter == GST_RAW_COLOR_FILTER_AUTO)
    return automatic;
  return (GstRawMosaic) (filter - GST_RAW_COLOR_FILTER_MONO);
}

const gchar *
gst_raw_mosaic_to_nick (GstRawMosaic mosaic)
{
  return filters[GST_RAW_COLOR_FILTER_MONO + mosaic].value_nick;
}

gboolean
gst_raw_mosaic_from_nick (const gchar *nick, GstRawMosaic *mosaic)
{
  for (guint i = GST_RAW_MOSAIC_MONO; i <= GST_RAW_MOSAIC_RGBIR; i++) {
    if (g_strcmp0 (nick, gst_raw_mosaic_to_nick (i)) == 0) {
      *mosaic = i;
      return TRUE;
    }
  }
  return FALSE;
}
