/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The gain tables of the Mira030 and the Mira130. A gain is a coarse factor,
 * chosen by a code, times a fine factor from 1 to under 2. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct {
  guint8 coarse_mask; /* the bits of the coarse register that hold the code */
  guint8 fine_unit; /* the fine value for a factor of 1 */
  guint8 fine_step;
  guint n_ranges;
  struct {
    guint8 coarse;
    gdouble factor;
    guint8 last_fine;
  } ranges[5];
} GstAmsGainTable;

typedef struct {
  guint8 coarse;
  guint8 fine;
  gdouble gain;
} GstAmsGainStep;

extern const GstAmsGainTable gst_ams_mira030_analogue_gains;
extern const GstAmsGainTable gst_ams_mira030_digital_gains;
extern const GstAmsGainTable gst_ams_mira130_analogue_gains;
extern const GstAmsGainTable gst_ams_mira130_digital_gains;

/* Steps are numbered from 0 by rising gain. For the Mira130's analogue gain
 * that is the index, 0 to 153, which the vendor's kernel driver takes. An index
 * past the end gives the last step. */
GstAmsGainStep gst_ams_gain_table_get (const GstAmsGainTable *table,
    guint index);
guint gst_ams_gain_table_find_nearest (const GstAmsGainTable *table,
    gdouble gain);

/* The gain that two register values give, or 0 for an undocumented code. */
gdouble gst_ams_gain_table_decode (const GstAmsGainTable *table, guint8 coarse,
    guint8 fine);

G_END_DECLS
