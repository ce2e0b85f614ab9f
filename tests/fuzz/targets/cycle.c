/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The cycle property. A step's values stay within their properties' ranges. */

#include "fuzz.h"

#include "source/cycle.h"

#include <math.h>

#define LONGEST_EXPOSURE_US 1e6

static void
set_nothing (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
}

static void
add_properties (gpointer klass, gpointer data)
{
  G_OBJECT_CLASS (klass)->set_property = set_nothing;
  g_object_class_install_property (klass, 1,
      g_param_spec_double ("exposure-time", NULL, NULL, 1, LONGEST_EXPOSURE_US,
          1, G_PARAM_WRITABLE));
  g_object_class_install_property (klass, 2,
      g_param_spec_boolean ("strobe", NULL, NULL, FALSE, G_PARAM_WRITABLE));
}

int
LLVMFuzzerTestOneInput (const guint8 *data, size_t size)
{
  static GObjectClass *source_class;
  g_autofree gchar *text = g_strndup ((const gchar *) data, size);
  GError *error = NULL;
  GstAmsCycle cycle;
  gboolean ok;

  if (!source_class)
    source_class = g_type_class_ref (
        g_type_register_static_simple (G_TYPE_OBJECT, "FuzzSource",
            sizeof (GObjectClass), add_properties, sizeof (GObject), NULL, 0));
  ok = gst_ams_cycle_parse (&cycle, text, source_class, &error);
  fuzz_check_outcome (ok, &error);
  g_assert_true (!ok || cycle.n_steps <= GST_AMS_CYCLE_MAX_STEPS);
  for (guint i = 0; ok && i < cycle.n_steps; i++) {
    gdouble time = cycle.steps[i][GST_AMS_CYCLE_EXPOSURE_TIME];
    gdouble strobe = cycle.steps[i][GST_AMS_CYCLE_STROBE];

    g_assert_true (isnan (time) || (time >= 1 && time <= LONGEST_EXPOSURE_US));
    g_assert_true (isnan (strobe) || strobe == 0 || strobe == 1);
  }
  return 0;
}

void
fuzz_make_seeds (GPtrArray *seeds)
{
  fuzz_add_seed (seeds, "strobe=true;strobe=false", -1);
  fuzz_add_seed (seeds, "exposure-time=1e3, strobe=on ; exposure-time=250.5;",
      -1);
  fuzz_add_seed (seeds, "analogue-gain=2;context=b", -1);
}
