/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An IOMMU for the receiver. A PC's kernel has no contiguous memory for a frame
 * of more than 4 MiB. */

#include "receiver.h"

#include <linux/mm.h>
#include <linux/scatterlist.h>
#include <linux/vmalloc.h>

#define SLOT_SIZE SZ_16M

/* Slot 0 stays empty, so that no buffer has the address 0. */
static struct {
  void *memory;
  size_t size;
} slots[64];

static void *
allocate (struct device *device, size_t size, dma_addr_t *address, gfp_t flags,
    unsigned long attributes)
{
  for (uint i = 1; i < ARRAY_SIZE (slots) && size <= SLOT_SIZE; i++) {
    if (!slots[i].memory) {
      slots[i].memory = vmalloc_user (size);
      slots[i].size = size;
      *address = i * SLOT_SIZE;
      return slots[i].memory;
    }
  }
  return NULL;
}

static void
release (struct device *device, size_t size, void *memory, dma_addr_t address,
    unsigned long attributes)
{
  slots[address / SLOT_SIZE].memory = NULL;
  vfree (memory);
}

static int
map_to_user (struct device *device, struct vm_area_struct *area, void *memory,
    dma_addr_t address, size_t size, unsigned long attributes)
{
  return remap_vmalloc_range (area, memory, area->vm_pgoff);
}

static int
list_pages (struct device *device, struct sg_table *table, void *memory,
    dma_addr_t address, size_t size, unsigned long attributes)
{
  int failure = sg_alloc_table (table, PFN_UP (size), GFP_KERNEL);
  struct scatterlist *entry;
  uint i;

  if (failure)
    return failure;
  for_each_sgtable_sg (table, entry, i) sg_set_page (entry,
      vmalloc_to_page (memory + i * PAGE_SIZE), PAGE_SIZE, 0);
  return 0;
}

const struct dma_map_ops receiver_dma_ops = {
  .alloc = allocate,
  .free = release,
  .mmap = map_to_user,
  .get_sgtable = list_pages,
};

void *
receiver_dma_find (dma_addr_t address, size_t size)
{
  size_t slot = address / SLOT_SIZE, offset = address % SLOT_SIZE;

  if (slot >= ARRAY_SIZE (slots) || !slots[slot].memory ||
      offset + size > slots[slot].size)
    return NULL;
  return slots[slot].memory + offset;
}
