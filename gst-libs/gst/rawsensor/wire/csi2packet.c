/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "csi2packet.h"

#include <gst/rawsensor/kernels/kernels.h>
#include <string.h>

#define MIRA220_PIXELS (1600 * 1400)

/* The 32-bit groups of the statistics (Mira220 datasheet, 8.5.3). */
enum {
  GROUP_MARKER,
  GROUP_ID,
  GROUP_BLACK,
  GROUP_FIRST_BIN,
  GROUP_LAST_BIN = GROUP_FIRST_BIN + GST_RAW_MIRA220_N_BINS - 1,
  GROUP_WHITE,
  N_GROUPS
};

/* How well statistics add up, from worst to best. */
typedef enum {
  FIT_NONE,
  FIT_SENSOR, /* no more pixels than the sensor has */
  FIT_FRAME, /* no more than the frame: the sensor may skip some */
  FIT_EXACT,
} Fit;

typedef struct {
  guint8 ecc[3][256]; /* what each of the three bytes adds */
  guint32 error[256]; /* the header bit that a syndrome points at, or 0 */
} EccTables;

static gpointer
build_ecc_tables (gpointer data)
{
  /* The header bits that each parity bit covers. */
  static const guint32 masks[] = { 0xF12CB7, 0xF2555B, 0x749A6D, 0xB8E38E,
    0xDF03F0, 0xEFFC00 };
  EccTables *tables = data;

  for (guint i = 0; i < 3 * 256; i++) {
    for (guint bit = 0; bit < G_N_ELEMENTS (masks); bit++)
      tables->ecc[i / 256][i % 256] |=
          __builtin_parity (i % 256 << (i / 256 * 8) & masks[bit]) << bit;
  }
  for (guint bit = 0; bit < 32; bit++) {
    guint byte = 1u << bit % 8;

    tables->error[bit < 24 ? tables->ecc[bit / 8][byte] : byte] = 1u << bit;
  }
  return tables;
}

static const EccTables *
ecc_tables (void)
{
  static GOnce once = G_ONCE_INIT;
  static EccTables tables;

  return g_once (&once, build_ecc_tables, &tables);
}

static inline guint8
ecc (const EccTables *tables, const guint8 *header)
{
  return tables->ecc[0][header[0]] ^ tables->ecc[1][header[1]] ^
      tables->ecc[2][header[2]];
}

guint8
gst_raw_csi2_ecc (const guint8 *header)
{
  return ecc (ecc_tables (), header);
}

GstRawCsi2Header
gst_raw_csi2_read_header (const guint8 *data)
{
  const EccTables *tables = ecc_tables ();
  guint8 syndrome = ecc (tables, data) ^ data[3];
  guint32 error = tables->error[syndrome];
  guint32 bits = (data[0] | data[1] << 8 | data[2] << 16) ^ error;
  GstRawCsi2Header header = { GST_RAW_CSI2_HEADER_EXACT, bits >> 6 & 3,
    bits & 0x3F, bits >> 8 & 0xFFFF };

  if (syndrome != 0)
    header.state =
        error ? GST_RAW_CSI2_HEADER_CORRECTED : GST_RAW_CSI2_HEADER_BAD;
  return header;
}

gsize
gst_raw_csi2_find_header (const guint8 *data, gsize size)
{
  const EccTables *tables = ecc_tables ();
  gsize i = 0;

  while (i + GST_RAW_CSI2_HEADER_SIZE <= size &&
      ecc (tables, data + i) != data[i + 3])
    i++;
  return i;
}

gboolean
gst_raw_csi2_check_crc (const guint8 *payload, gsize size)
{
  return gst_raw_kernels ()->mira.crc (GST_RAW_CSI2_CRC_START, payload, size) ==
      (payload[size] | payload[size + 1] << 8);
}

gboolean
gst_raw_mira220_is_statistics (const guint8 *payload, gsize size)
{
  static const guint8 marker_and_id[8] = { 0xFF, 0xFF, 0xFF, 0xFF };

  return size == N_GROUPS * sizeof (guint32) &&
      memcmp (payload, marker_and_id, sizeof (marker_and_id)) == 0;
}

static Fit
judge_groups (const guint32 *groups, guint64 n_pixels)
{
  guint64 sum = 0;

  for (guint i = GROUP_FIRST_BIN; i <= GROUP_LAST_BIN; i++)
    sum += groups[i];
  if (groups[GROUP_BLACK] > groups[GROUP_FIRST_BIN] ||
      groups[GROUP_WHITE] > groups[GROUP_LAST_BIN])
    return FIT_NONE;
  if (sum <= n_pixels)
    return sum == n_pixels ? FIT_EXACT : FIT_FRAME;
  return sum <= MIRA220_PIXELS ? FIT_SENSOR : FIT_NONE;
}

gboolean
gst_raw_mira220_read_statistics (const guint8 *payload, guint64 n_pixels,
    gboolean *big_endian, guint32 bins[GST_RAW_MIRA220_N_BINS],
    GstRawWireHistogram *histogram)
{
  guint32 little[N_GROUPS], big[N_GROUPS];
  const guint32 *groups;
  Fit little_fit, big_fit;

  memcpy (little, payload, sizeof (little));
  for (guint i = 0; i < N_GROUPS; i++)
    big[i] = GUINT32_SWAP_LE_BE (little[i]);
  little_fit = judge_groups (little, n_pixels);
  big_fit = judge_groups (big, n_pixels);
  if (little_fit == FIT_NONE && big_fit == FIT_NONE)
    return FALSE;
  if (little_fit != big_fit)
    *big_endian = big_fit > little_fit;

  groups = *big_endian ? big : little;
  memcpy (bins, groups + GROUP_FIRST_BIN,
      GST_RAW_MIRA220_N_BINS * sizeof (guint32));
  *histogram = (GstRawWireHistogram){ bins, GST_RAW_MIRA220_N_BINS,
    groups[GROUP_BLACK], groups[GROUP_WHITE] };
  return TRUE;
}
