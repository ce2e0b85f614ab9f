/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawtransform.h"
#include "gstrawerror.h"
#include "gstrawpool.h"

GstFlowReturn
gst_raw_transform_submit_input_buffer (GstBaseTransform *trans,
    gboolean is_discont, GstBuffer *buffer)
{
  GstBaseTransformClass *base =
      g_type_class_peek_static (GST_TYPE_BASE_TRANSFORM);

  if (gst_pad_has_current_caps (trans->sinkpad))
    return base->submit_input_buffer (trans, is_discont, buffer);
  gst_buffer_unref (buffer);
  GST_RAW_POST_ERROR (trans, gst_raw_error_new_no_caps ());
  return GST_FLOW_NOT_NEGOTIATED;
}

void
gst_raw_transform_use_own_pool (GstQuery *query, GstCaps *caps, gsize size)
{
  g_autoptr (GstBufferPool) pool = gst_raw_pool_new (caps, size);

  while (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_remove_nth_allocation_pool (query, 0);
  gst_query_add_allocation_pool (query, pool, size, 0, 0);
}
