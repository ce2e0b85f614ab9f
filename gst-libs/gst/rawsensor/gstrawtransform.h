/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Parts for any GstBaseTransform, whatever its base class. */

#pragma once

#include <gst/base/gstbasetransform.h>

G_BEGIN_DECLS

/* A submit_input_buffer() that names the cure for input without caps. */
GstFlowReturn gst_raw_transform_submit_input_buffer (GstBaseTransform *trans,
    gboolean is_discont, GstBuffer *buffer);

/* For decide_allocation(): replaces downstream's pools with a
 * gst_raw_pool_new(). */
void gst_raw_transform_use_own_pool (GstQuery *query, GstCaps *caps,
    gsize size);

/* For decide_allocation(): takes downstream's first pool if that can give
 * buffers of `size` bytes, and else does as the above. */
void gst_raw_transform_use_offered_pool (GstQuery *query, GstCaps *caps,
    gsize size);

G_END_DECLS
