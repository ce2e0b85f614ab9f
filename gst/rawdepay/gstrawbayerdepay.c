/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawbayerdepay.h"
#include "gstrawdepay-private.h"

G_DEFINE_ABSTRACT_TYPE (GstRawBayerDepay, gst_raw_bayer_depay,
    GST_TYPE_RAW_DEPAY);

/* The property hides the parent's, and has the same id and accessors. */
static void
gst_raw_bayer_depay_class_init (GstRawBayerDepayClass *klass)
{
  const GObjectClass *parent = gst_raw_bayer_depay_parent_class;
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->set_property = parent->set_property;
  object_class->get_property = parent->get_property;
  gst_raw_depay_install_color_filter (object_class, GST_TYPE_RAW_BAYER_FILTER);
  gst_type_mark_as_plugin_api (GST_TYPE_RAW_BAYER_DEPAY, 0);
}

static void
gst_raw_bayer_depay_init (GstRawBayerDepay *self)
{
}
