# 1 "sample.c"
#pragma GCC diagnostic ignored "-Wunused"
typedef __builtin_va_list va_list;
__extension__ typedef long long const int wide;
typedef int small __attribute__((mode(byte)));
extern int print(const char *__restrict, ...) __asm__("" "printf") __attribute__((nonnull(1), , nothrow));
int square(int) __attribute__((const)), __attribute__((unused)) counter;
_Static_assert(sizeof(wide) >= 8, "wide " "enough");
asm(".text");

struct __attribute__((packed)) point {
    int x : 4, : 0, y;
    union { float _Complex z; _Alignas(8) char bytes[8]; };
    _Atomic(int) hits;
};
enum colour { RED, GREEN __attribute__((deprecated)) = 1 << 2, };
static const int table[] = { [0 ... 3] = 1, [4] = L'\'', 0x1p-3 > .5e+1 };
struct point origin = { .x = 0, y: 0 }, nowhere = {};
void fill(int n, int grid[static const 2], int rows[*], void (*)(int (*)[3]));

# 20 "sample.c" 3 4
long old_style(a, b) int a; char *b; { return a + *b; }

void (*handler(int signal, void (__attribute__((unused)) *with)(int)))(int) { return with ?: 0; }

static inline int sum(int count, ...) {
    va_list rest;
    __builtin_va_start(rest, count);
    __auto_type total = ({ typeof(count) zero = 0; zero; });
    do total += __builtin_va_arg(rest, int); while (--count, count > 0);
    return total + __builtin_offsetof(struct point, bytes[2]) + __builtin_types_compatible_p(wide, int);
}

int dispatch(int code) {
    __label__ done;
    static void *targets[] = { &&done, &&again };
again: __attribute__((unused));
    switch (code) {
    case 1 ... 3: code++; __attribute__((fallthrough));
    default: goto *targets[code & 1];
    }
    __asm__ __volatile__("" : [out] "=r"(code) : "0"(code) : "memory");
    asm goto("" :::: done);
done:
    return _Generic(code, int: 1, default: 0) + __alignof__ code + (struct point){ .y = 2 }.y;
}

int main(void) { /* A comment, */ return print(u8"caf\u00e9\n"); } // and another.
