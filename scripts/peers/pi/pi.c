// examples/pi on GMP, step for step. README.md, in the folder above, says how to compare them.
#include <stdio.h>
#include <stdlib.h>

#include <gmp.h>

static void terms(mpz_t p, mpz_t q, mpz_t t, long from, long end) {
	if (end == from + 1) {
		long k = from;
		mpz_set_si(p, (5 - 6 * k) * (2 * k - 1));
		mpz_mul_si(p, p, 6 * k - 1);
		mpz_set_si(q, k * k);
		mpz_mul_si(q, q, k);
		mpz_mul_si(q, q, 640320L * 640320 * 640320 / 24);
		mpz_mul_si(t, p, 13591409 + 545140134 * k);
		return;
	}
	mpz_t p2, q2, t2;
	mpz_inits(p2, q2, t2, NULL);
	terms(p, q, t, from, (from + end) / 2);
	terms(p2, q2, t2, (from + end) / 2, end);
	mpz_mul(t, t, q2);
	mpz_addmul(t, p, t2);
	mpz_mul(p, p, p2);
	mpz_mul(q, q, q2);
	mpz_clears(p2, q2, t2, NULL);
}

int main(int argc, char **argv) {
	int decimals = argc == 2 ? atoi(argv[1]) : 0, spare = 20;
	if (decimals < 1 || decimals > 1000000000) {
		fputs("usage: pi DECIMALS, a whole number from 1 to 1000000000\n", stderr);
		return 2;
	}
	mpz_t p, q, t, root;
	mpz_inits(p, q, t, root, NULL);
	terms(p, q, t, 1, (decimals + spare) / 14 + 2);
	mpz_ui_pow_ui(root, 10, 2UL * (decimals + spare));
	mpz_mul_ui(root, root, 10005);
	mpz_sqrt(root, root);
	mpz_addmul_ui(t, q, 13591409);
	mpz_mul_ui(q, q, 426880);
	mpz_mul(q, q, root);
	mpz_tdiv_q(q, q, t);
	printf("3.%.*s\n", decimals, mpz_get_str(NULL, 10, q) + 1);
	return 0;
}
