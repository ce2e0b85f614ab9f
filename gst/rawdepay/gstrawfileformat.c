/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawfileformat.h"

#include <string.h>

#define V4L2_PREFIX "V4L2_PIX_FMT_"

/* These two are in the order of GstRawMosaic. */
static const gchar *const prefixes[] = { "GRAY", "bggr", "gbrg", "grbg", "rggb",
  "rgbir" };
static const gchar *const linux_prefixes[] = { "Y", "SBGGR", "SGBRG", "SGRBG",
  "SRGGB" };

/* V4L2's "P" and libcamera's "_CSI2P" are MIPI's packing: our "m", not "p". */
static const struct {
  GstRawPacking packing;
  guint depth;
  const gchar *suffixes[2];
  const gchar *fourccs[G_N_ELEMENTS (linux_prefixes)];
} linux_formats[] = {
  /* clang-format off */
  { GST_RAW_PACKING_8, 8, { "8" }, { "GREY", "BA81", "GBRG", "GRBG", "RGGB" } },
  { GST_RAW_PACKING_16, 10, { "10" }, { "Y10", "BG10", "GB10", "BA10", "RG10" } },
  { GST_RAW_PACKING_16, 12, { "12" }, { "Y12", "BG12", "GB12", "BA12", "RG12" } },
  { GST_RAW_PACKING_16, 14, { "14" }, { "Y14", "BG14", "GB14", "GR14", "RG14" } },
  { GST_RAW_PACKING_16, 16, { "16" }, { "Y16", "BYR2", "GB16", "GR16", "RG16" } },
  { GST_RAW_PACKING_MIPI, 10, { "10P", "10_CSI2P" },
    { "Y10P", "pBAA", "pGAA", "pgAA", "pRAA" } },
  { GST_RAW_PACKING_MIPI, 12, { "12P", "12_CSI2P" },
    { "Y12P", "pBCC", "pGCC", "pgCC", "pRCC" } },
  { GST_RAW_PACKING_MIPI, 14, { "14P", "14_CSI2P" },
    { "Y14P", "pBEE", "pGEE", "pgEE", "pREE" } },
  /* clang-format on */
};

/* What follows `prefix`, or NULL. */
static const gchar *
after (const gchar *name, const gchar *prefix)
{
  return g_str_has_prefix (name, prefix) ? name + strlen (prefix) : NULL;
}

static gboolean
parse_linux_name (const gchar *name, GstRawInfo *info)
{
  if (after (name, V4L2_PREFIX))
    name += strlen (V4L2_PREFIX);
  for (guint mosaic = 0; mosaic < G_N_ELEMENTS (linux_prefixes); mosaic++) {
    const gchar *suffix = after (name, linux_prefixes[mosaic]);

    /* libcamera calls grey a red channel. */
    if (!suffix && mosaic == GST_RAW_MOSAIC_MONO)
      suffix = after (name, "R");
    for (guint i = 0; i < G_N_ELEMENTS (linux_formats); i++) {
      const gchar *const *known = linux_formats[i].suffixes;

      if (!g_strcmp0 (name, linux_formats[i].fourccs[mosaic]) ||
          (suffix &&
              (!g_strcmp0 (suffix, known[0]) ||
                  !g_strcmp0 (suffix, known[1])))) {
        gst_raw_info_init (info, mosaic, linux_formats[i].packing,
            linux_formats[i].depth);
        return TRUE;
      }
    }
  }
  return FALSE;
}

/* Caps have no names for these, as their grey words are left-justified. */
static gboolean
parse_gray_words (const gchar *name, GstRawInfo *info)
{
  static const gchar *const names[] = { "GRAY10", "GRAY12", "GRAY14",
    "GRAY16" };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    if (g_str_equal (name, names[i])) {
      gst_raw_info_init (info, GST_RAW_MOSAIC_MONO, GST_RAW_PACKING_16,
          10 + 2 * i);
      return TRUE;
    }
  }
  return FALSE;
}

/* The name of the same words with their low byte first. */
static gchar *
to_little_endian (const gchar *format, gboolean *is_big_endian)
{
  /* A fourcc may end in a space, and v4l2-ctl prints 'Y16 -BE'. */
  gchar *name = g_strstrip (g_strdup (format));
  gsize length = strlen (name);

  *is_big_endian = TRUE;
  if (g_str_has_suffix (name, "be"))
    name[length - 2] = 'l';
  else if (g_str_has_suffix (name, "_BE") || g_str_has_suffix (name, "-BE"))
    name[length - 3] = '\0';
  else
    *is_big_endian = FALSE;
  return g_strchomp (name);
}

gboolean
gst_raw_file_format_parse (const gchar *name, GstRawInfo *info,
    gboolean *is_big_endian, GError **error)
{
  g_autofree gchar *plain = to_little_endian (name, is_big_endian);
  g_autofree gchar *printable = NULL;

  if ((gst_raw_info_init_from_name (info, plain) ||
          parse_gray_words (plain, info) || parse_linux_name (plain, info)) &&
      (!*is_big_endian || info->packing == GST_RAW_PACKING_16)) {
    info->shift = 0;
    return TRUE;
  }
  printable = g_utf8_make_valid (name, -1);
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "There is no format \"%s\". %s", printable,
      strstr (name, "PISP_COMP") || after (name, "PC1")
          ? "That is the Raspberry Pi 5's lossy compression. Record unpacked "
            "frames instead, as with rpicam-raw --mode W:H:12:U."
          : "Use GRAY8, GRAY10, GRAY12, GRAY14, GRAY16_LE or GRAY16_BE; GRAY, "
            "bggr, gbrg, grbg, rggb or rgbir followed by 10m, 12m, 14m (MIPI's "
            "packing, V4L2's P), 10p or 12p (a bit stream); these colour names "
            "alone for 8 bits, or followed by 10le to 16le or 10be to 16be; or "
            "a name of V4L2 or libcamera, such as Y10P, pRAA or "
            "SRGGB10_CSI2P.");
  return FALSE;
}

gchar *
gst_raw_file_format_name (const GstRawInfo *info, gboolean is_big_endian)
{
  gboolean is_mono = info->mosaic == GST_RAW_MOSAIC_MONO;
  const gchar *suffix = is_big_endian ? "be" : "le";

  if (info->packing == GST_RAW_PACKING_8)
    return g_strdup (is_mono ? "GRAY8" : prefixes[info->mosaic]);
  if (gst_raw_info_is_packed (info))
    suffix = info->packing == GST_RAW_PACKING_MIPI ? "m" : "p";
  else if (is_mono && is_big_endian)
    suffix = "_BE";
  else if (is_mono)
    suffix = info->depth == 16 ? "_LE" : "";
  return g_strdup_printf ("%s%u%s", prefixes[info->mosaic],
      MAX (GST_ROUND_UP_2 (info->depth), 10), suffix);
}
