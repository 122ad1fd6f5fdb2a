/* Growing arrays, and the priority queue of the searches: a binary heap that keeps stale entries. */
#ifndef PL_QUEUE_H
#define PL_QUEUE_H

#include <stdlib.h>

#include "bits.h"

/* `items` with room for `count` of them and one more, or NULL, in which case they have been freed. */
PL_INLINE void *with_room(void *items, size_t *room, size_t count, size_t item_size) {
    if (items && count < *room) return items;
    *room = 2 * count + 64;
    void *moved = *room <= SIZE_MAX / item_size ? realloc(items, *room * item_size) : NULL;
    if (!moved) free(items);
    return moved;
}

typedef struct {
    double key;
    size_t item;
} queue_entry;

/* The entries are 1..size. */
typedef struct {
    queue_entry *entries;
    size_t size, room;
} queue;

PL_INLINE pl_status queue_push(queue *heap, double key, size_t item) {
    queue_entry *entries = heap->entries =
        with_room(heap->entries, &heap->room, heap->size + 1, sizeof *entries);
    if (!entries) return PL_NO_MEMORY;
    size_t hole = ++heap->size;
    for (; hole > 1 && entries[hole / 2].key > key; hole /= 2) entries[hole] = entries[hole / 2];
    entries[hole] = (queue_entry){key, item};
    return PL_OK;
}

PL_INLINE queue_entry queue_pop(queue *heap) {
    queue_entry *entries = heap->entries, least = entries[1], last = entries[heap->size];
    size_t size = --heap->size, hole = 1;
    for (size_t child = 2; child <= size; hole = child, child *= 2) {
        /* The last entry is still in place, so the right child can always be read. */
        child += entries[child + 1].key < entries[child].key;
        if (last.key <= entries[child].key) break;
        entries[hole] = entries[child];
    }
    entries[hole] = last;
    return least;
}

#endif
