// Prices an order. The two procedures at the bottom hand it back and forth for ever.

var free_shipping_from: num := 50;

fun discount(years: num): num {
    return if (years <= 0) then 0 else 0.01 + discount(years - 1);
}

fun total(price: num): num {
    return if (price >= free_shipping_from) then price else price + 4.9;
}

fun total(price: num, years: num): num {
    return total(price * (1 - discount(years)));
}

fun confirm(amount: num): bool {
    return charge(amount) && amount > 0;
}

fun charge(amount: num): bool {
    var confirmed := confirm(amount);
    return confirmed;
}

var paid: bool := charge(total(42, 3));
