#include "class_table.h"

#include <string.h>

static classgate_bytes take(classgate_bytes *bytes, size_t length) {
    classgate_bytes front = {bytes->start, length <= bytes->length ? length : bytes->length};
    bytes->start += front.length;
    bytes->length -= front.length;
    return front;
}

uint32_t take_number(classgate_bytes *bytes, size_t size) {
    classgate_bytes digits = take(bytes, size);
    uint32_t number = 0;
    for (size_t i = 0; digits.length == size && i < size; i++) number = number << 8 | digits.start[i];
    return number;
}

static classgate_bytes take_text(classgate_bytes *bytes) { return take(bytes, take_number(bytes, 2)); }

static int compare(classgate_bytes one, classgate_bytes other) {
    int order = memcmp(one.start, other.start, one.length < other.length ? one.length : other.length);
    return order ? order : (one.length > other.length) - (one.length < other.length);
}

static classgate_bytes from_offset(const classgate_bytes *table, size_t offset) {
    classgate_bytes rest = *table;
    take(&rest, offset);
    return rest;
}

/* Finds a class, and leaves `row` at its interfaces. */
static bool find_row(const classgate_bytes *table, classgate_bytes name, classgate_class *found, classgate_bytes *row) {
    classgate_bytes count = *table;
    for (size_t low = 0, high = take_number(&count, 4); low < high;) {
        size_t middle = low + (high - low) / 2;
        classgate_bytes offset = from_offset(table, 4 + 4 * middle);
        *row = from_offset(table, take_number(&offset, 4));
        int order = compare(name, take_text(row));
        if (order == 0) {
            found->access = (uint16_t)take_number(row, 2);
            found->loader = take_number(row, 1);
            found->is_sealed = take_number(row, 1);
            found->is_exported = take_number(row, 1);
            found->superclass = take_text(row);
            return true;
        }
        if (order < 0) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return false;
}

enum list { INTERFACES, PERMITTED, MEMBERS };

/* Gives the length of one of a class's lists, and leaves `row` at its first item. */
static uint32_t find_list(const classgate_bytes *table, classgate_bytes name, enum list wanted, classgate_bytes *row) {
    classgate_class found;
    if (!find_row(table, name, &found, row)) return 0;
    for (enum list list = INTERFACES; list < wanted; list++) {
        for (uint32_t left = take_number(row, 2); left > 0; left--) take_text(row);
    }
    return take_number(row, wanted == MEMBERS ? 4 : 2);
}

static bool find_class(void *table, classgate_bytes name, classgate_class *found) {
    classgate_bytes row;
    return find_row(table, name, found, &row);
}

static bool find_interface(void *table, classgate_bytes name, uint16_t position, classgate_bytes *found) {
    classgate_bytes row;
    if (position >= find_list(table, name, INTERFACES, &row)) return false;
    for (uint32_t i = 0; i <= position; i++) *found = take_text(&row);
    return true;
}

static bool find_member(void *table, classgate_bytes name, classgate_bytes member, classgate_bytes descriptor,
                        uint16_t *access) {
    classgate_bytes row;
    for (uint32_t left = find_list(table, name, MEMBERS, &row); left > 0 && row.length > 0; left--) {
        *access = (uint16_t)take_number(&row, 2);
        classgate_bytes own_name = take_text(&row), own_descriptor = take_text(&row);
        if (compare(own_name, member) == 0 && compare(own_descriptor, descriptor) == 0) return true;
    }
    return false;
}

static bool permits(void *table, classgate_bytes name, classgate_bytes subclass) {
    classgate_bytes row;
    for (uint32_t left = find_list(table, name, PERMITTED, &row); left > 0; left--) {
        if (compare(take_text(&row), subclass) == 0) return true;
    }
    return false;
}

void answer_from_table(classgate_device *device, classgate_bytes *table) {
    device->context = table;
    device->find_class = find_class;
    device->find_interface = find_interface;
    device->find_member = find_member;
    device->permits = permits;
}
